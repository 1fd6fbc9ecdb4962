package random

// Fixed serves work that only needs well-spread points or starts. It is the same
// for every seed, so a stage that uses it needs no stream in its key.
func Fixed(purpose string) Stream { return New(0, 0, "fixed "+purpose) }

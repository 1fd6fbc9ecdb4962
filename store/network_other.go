//go:build !linux && !darwin && !windows

package store

// onNetwork cannot tell here, so it gives the answer that is safe anywhere.
func onNetwork(string) bool { return true }

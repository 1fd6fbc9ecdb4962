package linalg

// eachKernel runs f under every instruction set that this processor has.
func eachKernel(f func(name string)) {
	defer func() { kernels = detect() }()
	for set, name := range []string{"portable", "avx2", "avx512"}[:detect()+1] {
		kernels = instructionSet(set)
		f(name)
	}
}

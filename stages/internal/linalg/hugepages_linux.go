package linalg

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for 2 MB pages under large storage that is about to be
// filled. Faulting in a design matrix 4 kB at a time costs a fifth of its QR.
func preferHugePages(data []float64) {
	const hugePage = 2 << 20
	if len(data) < 2*hugePage/8 {
		return
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&data[0])), 8*len(data))
	bytes = bytes[-uintptr(unsafe.Pointer(&data[0]))%hugePage:]
	// It is only advice: a refusal leaves ordinary pages.
	_ = unix.Madvise(bytes[:len(bytes)&^(hugePage-1)], unix.MADV_HUGEPAGE)
}

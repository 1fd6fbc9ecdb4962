// Package linalg is dense linear algebra on column-major matrices: vector
// kernels, a matrix product, Householder QR and least squares.
//
// # The same bits everywhere
//
// Results are cached by content, so the order of every sum is part of the
// contract. [Dot], [Combine], [Horner] and [Mul] state theirs. The AVX-512,
// AVX2 and portable kernels all follow it, with fused multiply-adds, and
// threads share out the entries of a result, never the terms of a sum. Go may
// fuse x*y + z on some processors and not on others, so the code here says
// which it means, by math.FMA or by a float64 conversion. [SymEigen] is the
// exception: its bits may differ between architectures.
//
// Changing an order, or the constants sumDepth, leafWidth, smallTriangle or
// those of panelWidth, changes the bits of every fit.
//
// Mismatched shapes panic. Numerical failure is a returned value.
package linalg

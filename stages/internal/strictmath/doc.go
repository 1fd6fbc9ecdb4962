// Package strictmath has elementary and special functions whose bits are the same on
// every processor, for all that reaches a sample point or a model run's key.
//
// The bits are those of Go 1.26's math and gonum 0.17's mathext on amd64 with FMA, which
// drew the points in released stores. So the order of every operation is fixed, and so are
// their few faults. A product that is added to anything is written float64(a*b), since the
// conversion forbids the compiler to fuse the two.
//
// The approximations are from Sun's fdlibm and Stephen Moshier's Cephes, unless a function
// names another source.
package strictmath

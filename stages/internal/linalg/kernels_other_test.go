//go:build !amd64

package linalg

func eachKernel(f func(name string)) { f("portable") }

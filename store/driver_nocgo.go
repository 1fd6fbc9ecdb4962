//go:build !cgo

package store

func checkDriver() error {
	return &refusal{"This tailwise was built without cgo, which its SQLite store needs. " +
		"Install a C compiler such as gcc, and build again with CGO_ENABLED=1."}
}

func classifyDriver(error) cause { return unknown }

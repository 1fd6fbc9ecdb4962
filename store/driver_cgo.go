//go:build cgo

package store

import (
	"errors"

	"github.com/mattn/go-sqlite3"
)

func checkDriver() error { return nil }

func classifyDriver(err error) cause {
	fault, ok := errors.AsType[sqlite3.Error](err)
	if !ok {
		return unknown
	}
	if fault.ExtendedCode == sqlite3.ErrReadonlyRollback {
		return unrecovered
	}
	switch fault.Code {
	case sqlite3.ErrBusy, sqlite3.ErrProtocol:
		return busy
	case sqlite3.ErrFull:
		return full
	case sqlite3.ErrReadonly, sqlite3.ErrCantOpen, sqlite3.ErrPerm:
		return unwritable
	case sqlite3.ErrCorrupt:
		return corrupt
	case sqlite3.ErrNotADB:
		return notDatabase
	case sqlite3.ErrIoErr:
		return classify(fault.SystemErrno)
	}
	return unknown
}

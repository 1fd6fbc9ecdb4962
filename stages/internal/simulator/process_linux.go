package simulator

import "syscall"

// ownSession also ends the program if tailwise is killed, since nobody would
// record its result.
func ownSession() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setsid: true, Pdeathsig: syscall.SIGKILL}
}

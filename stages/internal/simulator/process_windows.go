package simulator

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A child is a started process, in a job object that holds all its descendants.
// Windows ends them when the job's handle closes, as it does if tailwise is killed.
type child struct {
	*os.Process
	job windows.Handle
}

// ntResumeProcess stands in for ResumeThread, whose handle package os does not keep.
var ntResumeProcess = windows.NewLazySystemDLL("ntdll.dll").NewProc("NtResumeProcess")

func start(c Command, files []*os.File) (child, error) {
	env := c.environment()
	path := c.program(env)
	if path == "" {
		return child{}, exec.ErrNotFound
	}
	path, line, err := c.commandLine(path)
	if err != nil {
		return child{}, err
	}
	job, err := newJob()
	if err != nil {
		return child{}, jobError{err}
	}
	// It waits until it is in the job, so that no child escapes. A hidden console of its own keeps Ctrl-C
	// from it, which it might answer with partial output and exit code 0.
	attributes := &syscall.SysProcAttr{CmdLine: line, CreationFlags: windows.CREATE_SUSPENDED | windows.CREATE_NO_WINDOW}
	process, err := os.StartProcess(path, c.Args, &os.ProcAttr{Dir: c.Dir, Env: env, Files: files, Sys: attributes})
	started := child{process, job}
	if err == nil {
		err = started.enterJob()
	}
	if err != nil {
		started.release()
		return child{}, err
	}
	return started, nil
}

// A jobError is the machine's fault, and not the program's.
type jobError struct{ error }

func newJob() (windows.Handle, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return 0, err
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	// A crash must not wait for a click in a dialog.
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | windows.JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err != nil {
		_ = windows.CloseHandle(job)
	}
	return job, err
}

// enterJob puts the suspended process in the job and lets it run, or else ends it.
func (c child) enterJob() (err error) {
	handleErr := c.WithHandle(func(process uintptr) {
		if err = windows.AssignProcessToJobObject(c.job, windows.Handle(process)); err != nil {
			return
		}
		if status, _, _ := ntResumeProcess.Call(process); status != 0 {
			err = windows.NTStatus(status)
		}
	})
	if err = cmp.Or(handleErr, err); err == nil {
		return nil
	}
	_ = c.Kill()
	_, _ = c.Wait()
	return jobError{err}
}

// notStarted returns an error if the machine lacks resources, and otherwise a failed run.
func notStarted(name string, err error) (exit, error) {
	note := fmt.Sprintf("cannot start %s: %v", filepath.Base(name), cause(err))
	if _, ok := errors.AsType[jobError](err); ok {
		return exit{}, fmt.Errorf("cannot put %s in a job object: %w", filepath.Base(name), err)
	}
	switch code, _ := errors.AsType[syscall.Errno](err); code {
	case windows.ERROR_BAD_EXE_FORMAT, windows.ERROR_BAD_FORMAT, windows.ERROR_EXE_MACHINE_TYPE_MISMATCH:
		note = fmt.Sprintf("cannot start %s: it is no Windows program (for a script, name its interpreter first)", filepath.Base(name))
	case windows.ERROR_NOT_ENOUGH_MEMORY, windows.ERROR_OUTOFMEMORY, windows.ERROR_COMMITMENT_LIMIT, windows.ERROR_NO_SYSTEM_RESOURCES, windows.ERROR_TOO_MANY_OPEN_FILES:
		return exit{}, errors.New(note)
	}
	return exit{ending: NotStarted, note: note}, nil
}

// exceptions names the usual reasons for which Windows ends a program.
var exceptions = map[windows.NTStatus]string{
	windows.STATUS_ACCESS_VIOLATION:       "access violation",
	windows.STATUS_DLL_NOT_FOUND:          "a DLL is missing; list it in the model's files",
	windows.STATUS_ILLEGAL_INSTRUCTION:    "illegal instruction",
	windows.STATUS_INTEGER_DIVIDE_BY_ZERO: "division by zero",
	windows.STATUS_STACK_OVERFLOW:         "stack overflow",
}

func exitOf(state *os.ProcessState) exit {
	code := uint32(state.ExitCode())
	if code>>28 != 0xC { // The system's codes of errors begin so.
		return exit{ending: Exited, code: int(int32(code))}
	}
	note := fmt.Sprintf("ended by exception 0x%X", code)
	if name := exceptions[windows.NTStatus(code)]; name != "" {
		note += " (" + name + ")"
	}
	return exit{ending: Signalled, note: note}
}

func (c child) groupAlive() bool {
	var accounts struct { // JOBOBJECT_BASIC_ACCOUNTING_INFORMATION
		times                                 [4]int64
		pageFaults, total, active, terminated uint32
	}
	err := windows.QueryInformationJobObject(c.job, windows.JobObjectBasicAccountingInformation, uintptr(unsafe.Pointer(&accounts)), uint32(unsafe.Sizeof(accounts)), nil)
	return err != nil || accounts.active > 0
}

// endGroup ends the job at once, since Windows has no TERM. It waits up to the grace
// for the processes to go, as their folder cannot be removed before.
func (c child) endGroup(grace time.Duration) {
	_ = windows.TerminateJobObject(c.job, 1)
	for limit := time.Now().Add(grace); c.groupAlive() && time.Now().Before(limit); {
		time.Sleep(time.Millisecond)
	}
}

func (c child) release() { _ = windows.CloseHandle(c.job) }

package password

import (
	"runtime"
	"syscall"
)

// workerNiceness leaves a worker about a quarter of a core that it has to
// share, so that logins slow down under a flood of reads but do not stop.
const workerNiceness = 5

// lowerThreadPriority lets the kernel run other requests ahead of this
// goroutine. The thread is never unlocked, so it ends with the goroutine and
// nothing else inherits its priority.
func lowerThreadPriority() {
	runtime.LockOSThread()
	if nice, err := threadNiceness(); err == nil {
		// Where a sandbox forbids this, hashing works at the usual priority.
		_ = syscall.Setpriority(syscall.PRIO_PROCESS, syscall.Gettid(), nice+workerNiceness)
	}
}

func threadNiceness() (int, error) {
	// The system call answers 20 minus the niceness, to stay positive.
	raw, err := syscall.Getpriority(syscall.PRIO_PROCESS, syscall.Gettid())
	return 20 - raw, err
}

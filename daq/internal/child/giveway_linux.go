package child

import (
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// giveWay makes this the first process that the kernel ends for want of memory. Its work then runs on this thread, at
// a low priority. Neither is needed for the limits to hold.
func giveWay() {
	runtime.LockOSThread()
	_ = os.WriteFile("/proc/self/oom_score_adj", []byte("1000"), 0)
	_ = unix.Setpriority(unix.PRIO_PROCESS, 0, 10)
}

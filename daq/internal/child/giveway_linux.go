package child

import (
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// giveWay makes this the first process that the kernel kills when memory runs out, and locks the caller to a thread of
// low priority. Errors are ignored, since the limits hold without either.
func giveWay() {
	runtime.LockOSThread()
	_ = os.WriteFile("/proc/self/oom_score_adj", []byte("1000"), 0)
	_ = unix.Setpriority(unix.PRIO_PROCESS, 0, 10)
}

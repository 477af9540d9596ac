package sysclock

import (
	"io/fs"
	"os"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"
)

// Uptime is the time since the boot. It never steps.
func (Clock) Uptime() time.Duration {
	var t unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_BOOTTIME, &t) // every kernel that Go runs on has this clock
	return time.Duration(t.Nano())
}

// Boot names the start that Uptime counts from, or is empty.
func (Clock) Boot() string {
	id, _ := os.ReadFile("/proc/sys/kernel/random/boot_id") // without it, each restart counts as a reboot
	return strings.TrimSpace(string(id))
}

// Vouched reports whether the time has been set since the boot.
func (Clock) Vouched() bool { return vouched(os.DirFS("/"), time.Now()) }

// vouched looks for the file that systemd-timesyncd leaves once it has the time, or for a hardware clock that has kept
// the time. A hardware clock may run on local time, so it need only be right to within a day.
func vouched(root fs.FS, now time.Time) bool {
	if _, err := fs.Stat(root, "run/systemd/timesync/synchronized"); err == nil {
		return true
	}
	text, _ := fs.ReadFile(root, "sys/class/rtc/rtc0/since_epoch") // a computer with no hardware clock has no such file
	kept, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64)
	return err == nil && now.Sub(time.Unix(kept, 0)).Abs() < 24*time.Hour
}

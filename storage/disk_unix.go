//go:build unix

package storage

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// Free is the room left on the folder's disk, in bytes.
func (d Dir) Free() (uint64, error) {
	var s unix.Statfs_t
	err := unix.Statfs(d.Path, &s)
	return s.Bavail * uint64(s.Bsize), err
}

// beingWritten takes the shared lock that bbolt would, so that no writer changes the pages while they are checked.
func beingWritten(f *os.File) bool {
	return errors.Is(unix.Flock(int(f.Fd()), unix.LOCK_SH|unix.LOCK_NB), unix.EWOULDBLOCK)
}

// dropLock unlocks a file that stays mapped. Closing the handle of such a file does not release its lock.
func dropLock(f *os.File) { _ = unix.Flock(int(f.Fd()), unix.LOCK_UN) }

// giveOwnerOf gives a file the owner and the group of another, as far as this user may.
func giveOwnerOf(model, path string) {
	var s unix.Stat_t
	if unix.Stat(model, &s) == nil && os.Lchown(path, int(s.Uid), int(s.Gid)) != nil {
		_ = os.Lchown(path, -1, int(s.Gid))
	}
}

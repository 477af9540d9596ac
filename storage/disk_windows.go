package storage

import (
	"os"

	"golang.org/x/sys/windows"
)

// Free is the room left on the folder's disk, in bytes.
func (d Dir) Free() (free uint64, err error) {
	path, err := windows.UTF16PtrFromString(d.Path)
	if err != nil {
		return 0, err
	}
	err = windows.GetDiskFreeSpaceEx(path, &free, nil, nil)
	return free, err
}

// beingWritten tries the lock that bbolt takes, on the last byte that a file could have.
func beingWritten(f *os.File) bool {
	const last = ^uint32(0)
	handle := windows.Handle(f.Fd())
	if windows.LockFileEx(handle, windows.LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &windows.Overlapped{Offset: last, OffsetHigh: last}) != nil {
		return true
	}
	_ = windows.UnlockFileEx(handle, 0, 1, 0, &windows.Overlapped{Offset: last, OffsetHigh: last}) // closing the file would too
	return false
}

// dropLock has nothing to do: closing the handle ends its lock.
func dropLock(*os.File) {}

// giveOwnerOf has nothing to do: a new file takes its rights from its folder.
func giveOwnerOf(_, _ string) {}

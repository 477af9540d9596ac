package storage

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/natefinch/atomic"
)

// Every file is written in one way: under a temporary name, which becomes its own once all of it is on the disk.

// WriteFile writes a file in a folder that exists, so that a reader never sees a part of it. A file that is replaced
// keeps its owner and its mode, and a link to it stays a link.
func WriteFile(path string, content []byte, mode os.FileMode) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, _ := os.Stat(path) // nil for a new file
	return Dir{}.writeThenRename(path, mode, func(temporary string) ([]byte, error) {
		if old == nil {
			return content, nil
		}
		giveOwnerOf(path, temporary)
		return content, os.Chmod(temporary, old.Mode().Perm())
	})
}

// Drop writes a file into the folder, which it makes if need be. A program that watches it never sees a partial file.
func (d Dir) Drop(name string, content []byte) error {
	return d.write(filepath.Base(name), content, 0o644)
}

// write takes a path within the folder.
func (d Dir) write(file string, content []byte, mode os.FileMode) error {
	return d.replace(filepath.Join(d.Path, file), mode, func(string) ([]byte, error) { return content, nil })
}

// Replace atomically writes a file that only the daemon's user and group may read. It calls content once the new file
// exists under a temporary name.
func (d Dir) Replace(path string, content func(temporary string) ([]byte, error)) error {
	return d.replace(path, 0o640, content)
}

func (d Dir) replace(path string, mode os.FileMode, content func(temporary string) ([]byte, error)) error {
	if d.BeforeWrite != nil {
		if err := d.BeforeWrite(); err != nil {
			return err
		}
	}
	if err := makeFolder(filepath.Dir(path)); err != nil {
		return err
	}
	return d.writeThenRename(path, mode, func(temporary string) ([]byte, error) {
		giveOwnerOfFolder(temporary)
		return content(temporary)
	})
}

func (d Dir) writeThenRename(path string, mode os.FileMode, content func(temporary string) ([]byte, error)) error {
	f, err := os.OpenFile(temporaryName(path), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
	if err != nil {
		return err
	}
	data, err := content(f.Name())
	if err == nil {
		_, err = f.Write(data)
	}
	if err == nil && !d.Unsynced {
		err = f.Sync()
	}
	err = errors.Join(err, f.Close())
	switch {
	case err == nil && d.Unsynced:
		err = os.Rename(f.Name(), path)
	case err == nil:
		err = publish(f.Name(), path)
	}
	if err != nil {
		_ = os.Remove(f.Name()) // a full disk needs the room
	}
	return err
}

// publish gives a finished, synced file its name, and syncs the folder so that the name survives a power cut.
func publish(temporary, path string) error {
	if err := atomic.ReplaceFile(temporary, path); err != nil {
		return err
	}
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_, _ = dir.Sync(), dir.Close() // Windows cannot sync a folder
	}
	return nil
}

func temporaryName(path string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".new")
}

func makeFolder(path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil
	}
	if parent := filepath.Dir(path); parent != path && !exists(parent) {
		if err := makeFolder(parent); err != nil {
			return err
		}
	}
	err := os.MkdirAll(path, 0o750)
	if err == nil {
		giveOwnerOfFolder(path)
	}
	return err
}

// giveOwnerOfFolder keeps a command that is run as root from leaving a file that the daemon cannot use.
func giveOwnerOfFolder(path string) {
	if os.Geteuid() == 0 {
		giveOwnerOf(filepath.Dir(path), path)
	}
}

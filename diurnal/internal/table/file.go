package table

import (
	"bytes"
	"fmt"
	"io"
	"os"
)

// File can be read from its start as often as is needed, without being held in memory.
type File struct {
	Name string
	Data io.ReaderAt
	Size int64
}

// InMemory wraps bytes as a File.
func InMemory(name string, data []byte) File {
	return File{name, bytes.NewReader(data), int64(len(data))}
}

// OpenFile opens a file. It refuses a regular file over MaxBytes without reading it.
func OpenFile(path string) (File, error) {
	f, err := os.Open(path)
	if err != nil {
		return File{}, err
	}
	file := File{Name: path, Data: f}
	info, err := f.Stat()
	if err == nil && info.Mode().IsRegular() {
		file.Size = info.Size()
	} else if err == nil { // a pipe can be read only once
		var data []byte
		data, err = io.ReadAll(io.LimitReader(f, MaxBytes+1))
		file.Close()
		file = InMemory(path, data)
	}
	if err == nil && file.Size > MaxBytes {
		err = fmt.Errorf("%s is larger than the limit of %d MiB", path, MaxBytes>>20)
	}
	if err != nil {
		file.Close()
	}
	return file, err
}

// Close closes what [OpenFile] opened.
func (f File) Close() {
	if c, ok := f.Data.(*os.File); ok {
		_ = c.Close() // it was only read
	}
}

// Head returns the file's first bytes. A read error shortens the result, and the next read reports that error.
func (f File) Head(most int64) []byte {
	head := make([]byte, min(most, f.Size))
	n, _ := f.Data.ReadAt(head, 0)
	return head[:n]
}

// Load reads a whole file.
func Load(path string) ([]byte, error) {
	file, err := OpenFile(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.NewSectionReader(file.Data, 0, file.Size))
}

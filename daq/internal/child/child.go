// Package child runs work that could starve the scan in a process of its own, with limits on its memory and time.
package child

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"time"
)

// ErrOverLimit means that the process was ended for its memory, its time or the size of its output.
var ErrOverLimit = errors.New("over its limit")

// overMemory is the exit status of a process that ends itself.
const overMemory = 75

// Job is one process. It gets its input as a file, whose size is in CONTENT_LENGTH.
type Job struct {
	Command, Env []string
	Input        io.Reader
	// Within counts from when all of the input has arrived.
	Within     time.Duration
	MostOutput int64
}

// Run returns the process's output. It leaves no temporary file behind, however the process ends.
func (j Job) Run(ctx context.Context) ([]byte, error) {
	dir, err := os.MkdirTemp("", "shed-job-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }() // the system clears what is left
	input, err := os.Create(filepath.Join(dir, "input"))
	if err != nil {
		return nil, err
	}
	defer func() { _ = input.Close() }() // it is removed
	size, err := io.Copy(input, j.Input)
	if err == nil {
		_, err = input.Seek(0, io.SeekStart)
	}
	if err != nil {
		return nil, err
	}

	ctx, stop := context.WithTimeout(ctx, j.Within)
	defer stop()
	cmd := exec.CommandContext(ctx, j.Command[0], j.Command[1:]...)
	cmd.Stdin = input
	cmd.Env = slices.Concat(os.Environ(), j.Env, []string{fmt.Sprint("CONTENT_LENGTH=", size), "TMPDIR=" + dir, "TMP=" + dir})
	pipe, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, err
	}
	output, readErr := io.ReadAll(io.LimitReader(pipe, j.MostOutput+1))
	if int64(len(output)) > j.MostOutput {
		stop()
	}
	err = cmd.Wait()
	const killed = -1 // as by the kernel, when memory runs out
	if status := cmd.ProcessState.ExitCode(); ctx.Err() != nil || status == overMemory || status == killed {
		return nil, ErrOverLimit
	}
	return output, cmp.Or(err, readErr)
}

// Confine is called in the child. It lowers the child's priority, and exits if it uses more than memory bytes.
func Confine(memory int64) {
	giveWay()
	runtime.GOMAXPROCS(1)
	debug.SetMemoryLimit(memory * 3 / 4) // so that garbage does not count
	go func() {
		held := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
		for range time.Tick(10 * time.Millisecond) {
			metrics.Read(held)
			if held[0].Value.Uint64()-held[1].Value.Uint64() > uint64(memory) {
				os.Exit(overMemory)
			}
		}
	}()
}

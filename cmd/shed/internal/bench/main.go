//go:build linux

// Command bench measures a shed binary beside collectd and libmodbus, on Linux: bench BINARY [NAME...].
package main

import (
	"bufio"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"sheddaq/daq"
)

//go:embed peers
var peers embed.FS

// bench is one measurement, with its own folder and processes.
type bench struct {
	ctx       context.Context
	shed, dir string
	started   []*exec.Cmd
}

// failure ends one measurement, and lets the others go on.
type failure struct{ error }

func check(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}

func main() {
	if len(os.Args) < 2 {
		fmt.Fprintln(os.Stderr, "usage: bench BINARY [recording|requests|cells|test|history|log]...")
		os.Exit(2)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	status := 0
	for _, m := range []struct {
		name    string
		measure func(*bench)
	}{
		{"recording", (*bench).recording}, {"requests", (*bench).requests}, {"cells", (*bench).cells},
		{"test", (*bench).wholeTest}, {"history", (*bench).history}, {"log", (*bench).longLog},
	} {
		if len(os.Args) > 2 && !slices.Contains(os.Args[2:], m.name) {
			continue
		}
		if err := (&bench{ctx: ctx, shed: os.Args[1]}).run(m.measure); err != nil {
			fmt.Printf("%s was not measured: %v\n", m.name, err)
			status = 1
		}
	}
	stop()
	os.Exit(status)
}

func (b *bench) run(measure func(*bench)) (err error) {
	defer func() {
		b.stopAll()
		err = os.RemoveAll(b.dir)
		if r := recover(); r != nil {
			err = r.(failure) // any other panic goes on
		}
	}()
	b.dir = must(os.MkdirTemp("", "shed-bench-"))
	measure(b)
	return nil
}

func (b *bench) path(name ...string) string {
	return filepath.Join(append([]string{b.dir}, name...)...)
}

func (b *bench) write(name string, content []byte) string {
	check(os.WriteFile(b.path(name), content, 0o600))
	return b.path(name)
}

// start returns once the program has printed a match for the pattern, which it also returns.
func (b *bench) start(pattern, program string, args ...string) (pid int, match string) {
	cmd := exec.CommandContext(b.ctx, program, args...)
	out := must(cmd.StdoutPipe())
	cmd.Stderr = cmd.Stdout
	check(cmd.Start())
	b.started = append(b.started, cmd)
	var said strings.Builder
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if found := regexp.MustCompile(pattern).FindString(lines.Text()); found != "" {
			go func() { _, _ = io.Copy(io.Discard, out) }()
			return cmd.Process.Pid, found
		}
		said.WriteString("\n" + lines.Text())
	}
	panic(failure{fmt.Errorf("%s ended:%s", program, &said)})
}

func (b *bench) stopAll() {
	for _, cmd := range slices.Backward(b.started) {
		_ = errors.Join(cmd.Process.Signal(syscall.SIGTERM), cmd.Wait()) // the process may have ended already
	}
	b.started = nil
}

func (b *bench) timed(program string, args ...string) (time.Duration, []byte) {
	began := time.Now()
	out, err := exec.CommandContext(b.ctx, program, args...).CombinedOutput()
	if err != nil {
		check(fmt.Errorf("%s: %w\n%s", program, err, out))
	}
	return time.Since(began), out
}

func (b *bench) wait(d time.Duration) {
	select {
	case <-time.After(d):
	case <-b.ctx.Done():
		check(b.ctx.Err())
	}
}

func (b *bench) serve(config, data string) (pid int, url string) {
	return b.start(`http://[\d.:]+`, b.shed, "serve", "--config", config, "--data", data, "--listen", "127.0.0.1:0")
}

func status(url string) daq.Status { return get[daq.Status](url + "/api/v1/status") }

func get[T any](url string) (s T) {
	response := must(http.Get(url)) //nolint:bodyclose // on the next line
	check(errors.Join(json.NewDecoder(response.Body).Decode(&s), response.Body.Close()))
	return s
}

// cpu is the time that all of a process's threads have run, as the scheduler counts it.
func cpu(pid int) (total time.Duration) {
	for _, file := range must(filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", pid))) {
		total += time.Duration(must(strconv.ParseInt(strings.Fields(string(must(os.ReadFile(file))))[0], 10, 64)))
	}
	return total
}

// peakMiB is the most resident memory that a process has had.
func peakMiB(pid int) float64 { return mebibytes(pid, "VmHWM") }

// memory describes a process's resident memory: its own pages, and mapped files, which it shares with the page cache.
func memory(pid int) string {
	return fmt.Sprintf("%.1f MiB (%.1f of its own, %.1f of mapped files)", mebibytes(pid, "VmRSS"), mebibytes(pid, "RssAnon"),
		mebibytes(pid, "RssFile"))
}

// evict takes files out of the page cache, as a boot does.
func evict(files ...string) {
	unix.Sync()
	for _, name := range files {
		file := must(os.Open(name))
		check(errors.Join(unix.Fadvise(int(file.Fd()), 0, 0, unix.FADV_DONTNEED), file.Close()))
	}
}

func mebibytes(pid int, field string) float64 {
	kiB := regexp.MustCompile(field + `:\s+(\d+)`).FindSubmatch(must(os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))))[1]
	return must(strconv.ParseFloat(string(kiB), 64)) / 1024
}

func msPerSecond(used, over time.Duration) float64 { return 1000 * float64(used) / float64(over) }

//go:build system && linux

package system

import (
	"bytes"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"sheddaq/daq/web"
	"sheddaq/diurnal"
	"sheddaq/storage"
)

// windows is a Wine prefix of the test's own, and a cell whose links are all sockets.
type windows struct {
	cell          *cell
	prefix, exe   string
	config        []byte
	address, home string
}

func (w *windows) command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Env = append(os.Environ(), "WINEPREFIX="+w.prefix, "WINEDEBUG=-all", "WINEDLLOVERRIDES=mscoree,mshtml=", "DISPLAY=", "SHED_SERVER=http://"+w.address)
	return cmd
}

func (w *windows) shed(args ...string) *exec.Cmd {
	return w.command("wine", append([]string{w.exe}, args...)...)
}

func TestWine(t *testing.T) {
	need(t, "wine wine64 gcc-mingw-w64-x86-64-win32", "wine", "x86_64-w64-mingw32-gcc")
	w := &windows{prefix: t.TempDir(), exe: dist(t, "shed-windows-amd64.exe"), cell: newCell(t,
		"modbus-rtu, port: /dev/serial/by-id/usb-FTDI_A1-if00-port0, baud: 9600, parity: none", "modbus-rtu-over-tcp, address: 127.0.0.1:1",
		"serial, port: /dev/ttyS0, baud: 9600", "tcp, address: 127.0.0.1:2")}
	ports := w.cell.Endpoints()
	w.config = w.cell.file(t, map[string]string{"bus": ports["bus"], "fid": ports["fid"], "plc": "127.0.0.1:" + w.cell.plc})
	free, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	w.address, w.home = free.Addr().String(), filepath.Join(w.prefix, "drive_c/ProgramData/shed")
	must(t, free.Close())

	// The server of this prefix stays up between commands, as Windows would. Its programs must hold no pipe of ours.
	must(t, w.command("wineserver", "-p").Run())
	t.Cleanup(func() { _, _ = w.command("wineserver", "-k").Run(), w.command("wineserver", "-w").Run() })
	must(t, w.command("wine", "cmd", "/c", "exit").Run()) // which makes the prefix; wineboot would start a second service manager
	if dll := filepath.Join(w.prefix, "drive_c/windows/system32/bcryptprimitives.dll"); tail(dll) == "" {
		sh(t, "x86_64-w64-mingw32-gcc -shared -o %q testdata/prng.c -ladvapi32", dll)
	}
	t.Run("demo", func(t *testing.T) { sameGrams(t, "Z:", w.shed) })
	t.Run("serve", w.serve)
	t.Run("service", w.service)
}

// start returns the record of a new run, as this machine reads it from the folder.
func (w *windows) start(t *testing.T, data string) func() *diurnal.Record {
	var out []byte
	await(t, "the cell to be ready", func() bool {
		var err error
		out, err = w.shed("start", "diurnal", "--json").Output()
		return err == nil
	})
	run := decode[web.Done](t, string(out)).Run
	return func() *diurnal.Record {
		return new(decode[diurnal.Record](t, outputOf(t, w.shed("export", run, "--json", "--data", "Z:"+data))))
	}
}

func (w *windows) serve(t *testing.T) {
	config, data, backup := filepath.Join(t.TempDir(), "cell.yaml"), t.TempDir(), t.TempDir()
	must(t, os.WriteFile(config, w.config, 0o600))
	var daemon *exec.Cmd
	logFile := filepath.Join(t.TempDir(), "log")
	launch := func() {
		log, err := os.Create(logFile)
		must(t, err)
		daemon = w.shed("serve", "--config", "Z:"+config, "--data", "Z:"+data, "--listen", w.address)
		daemon.Stderr = log
		must(t, daemon.Start())
		must(t, log.Close())
	}
	kill := func() { _, _ = daemon.Process.Kill(), daemon.Wait() }
	launch()
	defer kill()
	record := w.start(t, data)
	w.cell.outage(t, record, true, func() {
		kill()
		outputOf(t, w.shed("safe", "--config", "Z:"+config, "--data", "Z:"+data))
		await(t, "the safe state", w.cell.isSafe)
		launch()
	})
	if log, _ := os.ReadFile(logFile); bytes.Contains(log, []byte("may go to sleep")) || !bytes.Contains(log, []byte("serving")) {
		t.Errorf("%s", log)
	}
	before := record()
	for range 2 { // a first copy, and one over it
		outputOf(t, w.shed("note", before.Settings.Run, "before a backup"))
		outputOf(t, w.shed("backup", "--data", "Z:"+data, "--to", "Z:"+backup))
	}
	copied, err := storage.Dir{Path: backup}.Read(before.Settings.Run)
	must(t, err)
	if keptAll(t, before, copied); len(ofKind(copied, diurnal.EventNote)) != 2 {
		t.Errorf("%+v", copied.Events)
	}
	outputOf(t, w.shed("abort", "--reason", "the trials are over"))
	if out := outputOf(t, w.shed("verify", "--data", "Z:"+data)); !strings.Contains(out, "signed with the key") {
		t.Error(out)
	}
}

func (w *windows) service(t *testing.T) {
	defer func() {
		if t.Failed() {
			t.Log(tail(filepath.Join(w.home, "shed.log")))
		}
	}()
	service := func(args ...string) string { return outputOf(t, w.shed(append([]string{"service"}, args...)...)) }
	service("install") // the next one changes its flags
	if out := service("install", "--", "--listen", w.address); !strings.Contains(out, `C:\ProgramData\shed\data`) {
		t.Error(out)
	}
	if out, err := w.shed("service", "start").CombinedOutput(); err == nil || !bytes.Contains(out, []byte("holds no cell file")) {
		t.Errorf("%v: %s", err, out)
	}
	must(t, os.WriteFile(filepath.Join(w.home, "cells/cell.yaml"), w.config, 0o600))
	service("start")
	record := w.start(t, filepath.Join(w.home, "data"))
	w.shutdownSettingsAndOtherControls(t, record)
	w.cell.outage(t, record, true, func() {
		service("stop")
		await(t, "the safe state", w.cell.isSafe)
		service("start")
	})
	if holes := ofKind(record(), diurnal.EventOutage); !strings.Contains(holes[0].Text, "it was shut down") {
		t.Errorf("%+v", holes)
	}
	program, err := os.ReadFile(w.exe)
	must(t, err)
	w.exe = filepath.Join(t.TempDir(), "newer.exe")
	must(t, os.WriteFile(w.exe, fmt.Append(program, "a later release"), 0o700))
	w.cell.outage(t, record, false, func() { service("install") }) // it may be over between two steps of the simulator
	if !strings.HasSuffix(tail(filepath.Join(w.prefix, "drive_c/Program Files/shed/shed.exe")), "a later release") {
		t.Error("the program was not replaced")
	}
	service("uninstall")
	await(t, "the safe state", w.cell.isSafe)
	if len(record().Samples) == 0 || w.shed("service", "start").Run() == nil {
		t.Error("the runs are gone, or the service is not")
	}
}

func (w *windows) shutdownSettingsAndOtherControls(t *testing.T, record func() *diurnal.Record) {
	const power = `HKLM\SYSTEM\CurrentControlSet\Control\Session Manager\Power`
	if out := outputOf(t, w.command("wine", "reg", "query", power, "/v", "HiberbootEnabled")); !strings.Contains(out, "0x0") {
		t.Errorf("Fast Startup: %s", out)
	}
	control := filepath.Join(t.TempDir(), "control.exe")
	sh(t, "x86_64-w64-mingw32-gcc -o %q testdata/control.c -ladvapi32", control)
	if out := outputOf(t, w.command("wine", control)); !strings.Contains(out, "waits 30000 ms; control sent") {
		t.Error(out)
	}
	rows := len(record().Samples)
	await(t, "a row after the control", func() bool { return len(record().Samples) > rows })
	if stops := ofKind(record(), diurnal.EventShutdown); len(stops) > 0 {
		t.Errorf("%+v", stops)
	}
}

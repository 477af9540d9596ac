package main

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/creack/pty"
	"github.com/xuri/excelize/v2"
	"golang.org/x/term"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/diurnal"
)

const python = "/usr/bin/python3" // Debian's modules are installed for this one

func freePort(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	must(t, listener.Close())
	return fmt.Sprint(listener.Addr().(*net.TCPAddr).Port)
}

func TestMbpollReadsTheSimulator(t *testing.T) {
	need(t, "mbpoll")
	t.Parallel()
	cell, err := configs.LoadCell(simulate(t))
	must(t, err)
	poll := func(args string) float64 {
		out := outputOf(t, "mbpoll", strings.Fields("-1 -0 -a 1 "+args)...)
		v, err := strconv.ParseFloat(regexp.MustCompile(`\]:\s+(\S+)`).FindStringSubmatch(out)[1], 64)
		must(t, err)
		return v
	}
	// The cell starts at 23.35 °C and about 101 kPa. A type T count runs from −100 to 400 °C.
	if c := -100 + 500*poll("-m rtu -b 9600 -P none -t 4 -r 0 "+cell.Links["bus"].Port)/65535; math.Abs(c-23.35) > 0.5 {
		t.Errorf("over RTU, the wall is at %g °C", c)
	}
	host, port, _ := net.SplitHostPort(cell.Links["plc"].Address)
	if kPa := poll("-m tcp -t 4:float -r 100 -p " + port + " " + host); math.Abs(kPa-101) > 0.2 {
		t.Errorf("over TCP, the barometer is at %g kPa", kPa)
	}
}

// nullModem is two ptys joined back to back.
func nullModem(t *testing.T) (ends [2]string) {
	var masters [2]*os.File
	for i := range ends {
		master, slave, err := pty.Open()
		must(t, err)
		t.Cleanup(func() { _, _ = slave.Close(), master.Close() })
		_, err = term.MakeRaw(int(slave.Fd()))
		must(t, err)
		masters[i], ends[i] = master, slave.Name()
	}
	for i := range masters {
		go func() { _, _ = io.Copy(masters[i], masters[1-i]) }()
	}
	return ends
}

const pymodbusCell = `
name: py
enclosure: {kind: variable, volume_ft3: 1650}
links: {bus: {%s}}
devices:
  py:
    link: bus
    unit_id: 7
    points:
      baro: {table: holding, address: 0, type: float32, order: ABCD, unit: kPa}
      dp: {table: holding, address: 2, type: float32, order: CDAB, unit: inH2O}
      one: {table: holding, address: 4, type: int32, order: ABCD, scale: -0.001, unit: degF}
      two: {table: input, address: 0, type: int16, scale: -0.2, unit: degC}
      hc: {table: input, address: 1, type: uint16, scale: 0.001, unit: ppmC3}
      door: {table: discrete, address: 0}
      vent: {table: coil, address: 1}
channels: {wall_1: py.one, wall_2: py.two, hc: py.hc, baro: py.baro, dp: py.dp, door: py.door, vent: py.vent}
fid: {ranges: [{full_scale_ppmc: 300, span_gas_ppmc: 270}]}
`

func TestTheDaemonReadsAndWritesAPymodbusServer(t *testing.T) {
	need(t, python, "-c", "import pymodbus.server, serial, serial_asyncio")
	t.Parallel()
	port, ends := freePort(t), nullModem(t)
	for at, link := range map[string]string{port: "kind: modbus-tcp, address: '127.0.0.1:" + port + "'", ends[0]: "kind: modbus-rtu, port: " + ends[1]} {
		launch(t, exec.Command(python, "testdata/modbus_server.py", at))
		config := filepath.Join(t.TempDir(), "cell.yaml")
		appendTo(t, config, fmt.Sprintf(pymodbusCell, link))
		launch(t, exec.Command("shed", "probe", "--config", config, "--count", "0", "--every", "200ms")).awaitThenStop("py.baro +101.25")
		_, url := serve(t, config, t.TempDir())
		want := map[string]float64{"wall_1": 100, "wall_2": 77, "hc": 120, "baro": 101.25 / 3.38639, "dp": -2.5, "door": 1, "vent": 0} // the daemon closes the vent
		var cell daq.CellStatus
		for cell.Scans < 4 {
			cell = nextStatus(t, url).Cells[0]
		}
		for _, c := range cell.Channels {
			if c.Value == nil || math.Abs(*c.Value-want[c.Role]) > 1e-3 {
				t.Errorf("%s: %s is %s; %s", link, c.Role, cli.Figure("%g", c.Value), c.Reason)
			}
		}
	}
}

const smtpServer = `
import sys, threading, email, email.policy
from aiosmtpd.controller import Controller
class Printer:
    async def handle_DATA(self, server, session, envelope):
        m = email.message_from_bytes(envelope.content, policy=email.policy.default)
        print(envelope.rcpt_tos, m["subject"], m.get_content_type(), m.get_content(), flush=True)
        return "250 OK"
Controller(Printer(), hostname="127.0.0.1", port=int(sys.argv[1])).start()
print("ready", flush=True)
threading.Event().wait()
`

func TestMailArrivesAtARealServer(t *testing.T) {
	need(t, python, "-c", "import aiosmtpd")
	t.Parallel()
	const name = "<script>alert(1)</script> =1+1 ../x Müller 芝刈機"
	port, config := freePort(t), simulate(t)
	server := launch(t, exec.Command(python, "-X", "utf8", "-c", smtpServer, port))
	server.await("ready")
	appendTo(t, config, "notify: {mail: {server: '127.0.0.1:"+port+"', tls: none, from: shed@example.com, to: [lab@example.com]}}\n")
	outputOf(t, "shed", "notify", "--test", "--config", config)
	server.await(`lab@example.com.*\[shed1, SIMULATED\] test message`)
	_, url := serve(t, config, t.TempDir())
	outputOf(t, "shed", "start", "diurnal-only", "--system-checks=false", "--equipment", name, "--server", url)
	server.await("waiting for the operator text/plain Put the equipment")
	outputOf(t, "shed", "abort", "--server", url)
	server.await("aborted: invalid, verdict none text/plain Equipment: " + regexp.QuoteMeta(name))
}

func TestOutsideProgramsAgreeWithTheExports(t *testing.T) {
	t.Parallel()
	for cell, test := range map[string]string{"standard": "diurnal", "fixed-volume": "diurnal-only"} {
		t.Run(cell, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			result := shedJSON[diurnal.Result](t, "demo", "--wire", "memory", "--cell", cell, "--test", test, "--data", dir, "--equipment", "=1+1 Müller 芝刈機")
			export := func(format string) string {
				file := filepath.Join(dir, "export."+format)
				outputOf(t, "shed", "export", result.Run, "--data", dir, "--out", file)
				return file
			}
			for _, format := range []string{"csv", "json", "xlsx"} {
				if back := shedJSON[diurnal.Result](t, "calc", export(format)); math.Abs(float64(*back.ReportedG-*result.ReportedG)) > 1e-9 || back.Verdict != diurnal.Pass {
					t.Errorf("%s reads back as %+v", format, back.Summary)
				}
			}
			if cell == "standard" {
				byHand(t, export("csv"), float64(*result.MassG-result.Equations[0].OutG)) // less the sample draw
			}
			t.Run("pdftotext", func(t *testing.T) {
				need(t, "pdftotext")
				need(t, "test", "-d", "/usr/share/fonts/truetype/droid")
				pages := strings.Split(strings.TrimSuffix(outputOf(t, "pdftotext", export("pdf"), "-"), "\f"), "\f")
				for _, want := range []string{fmt.Sprintf("PASS: %.3f g", *result.ReportedG), result.Digest, "=1+1 Müller", "芝刈機"} {
					if !strings.Contains(pages[0], want) {
						t.Errorf("page one lacks %q:\n%s", want, pages[0])
					}
				}
				if slices.ContainsFunc(pages, func(page string) bool { return !strings.Contains(page, "SIMULATED") }) {
					t.Error("a page is not marked")
				}
			})
			t.Run("LibreOffice", func(t *testing.T) { recalculate(t, export("xlsx"), float64(*result.ReportedG)) })
		})
	}
}

// byHand does what a spreadsheet would, with the first and last diurnal rows of a CSV export.
func byHand(t *testing.T, file string, want float64) {
	text, err := os.ReadFile(file)
	must(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	must(t, err)
	header := rows[0]
	rows = slices.DeleteFunc(rows[1:], func(row []string) bool { return row[1] != "diurnal" })
	at := func(row int, column string) (v float64) {
		must(t, json.Unmarshal([]byte(rows[row][slices.Index(header, column)]), &v))
		return v
	}
	pressure, rankine := at(0, "baro_inhg")+at(0, "dp_inh2o")/13.5951, (at(0, "wall_1_f")+at(0, "wall_2_f"))/2+459.67
	if got := 2.97 * (1590 - 2) * 1e-4 * (at(2880, "hc_ppmc") - at(0, "hc_ppmc")) * pressure / rankine; len(rows) != 2881 || math.Abs(got-want) > 1e-6 {
		t.Errorf("%d rows give %g g; want %g", len(rows), got, want)
	}
}

// recalculate drops the stored value of each formula, so that the grams can come only from LibreOffice's arithmetic.
func recalculate(t *testing.T, file string, want float64) {
	need(t, "soffice")
	book, err := excelize.OpenFile(file)
	must(t, err)
	rows, err := book.GetRows("Summary")
	must(t, err)
	for y, row := range rows {
		for x := range row {
			cell, _ := excelize.CoordinatesToCellName(x+1, y+1)
			if formula, _ := book.GetCellFormula("Summary", cell); formula != "" {
				must(t, errors.Join(book.SetCellValue("Summary", cell, nil), book.SetCellFormula("Summary", cell, formula)))
			}
		}
	}
	must(t, errors.Join(book.Save(), book.Close()))
	dir := t.TempDir()
	outputOf(t, "soffice", "-env:UserInstallation=file://"+dir+"/profile", "--headless", "--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76", "--outdir", dir, file)
	text, err := os.ReadFile(filepath.Join(dir, "export.csv"))
	must(t, err)
	got, err := strconv.ParseFloat(string(regexp.MustCompile(`reported_g,([^,]*)`).FindSubmatch(text)[1]), 64)
	if err != nil || math.Abs(got-want) > 1e-6 || !strings.Contains(string(text), "=1+1 Müller 芝刈機") {
		t.Errorf("%g g, %v; want %g:\n%s", got, err, want, text)
	}
}

func TestSystemdAcceptsTheUnit(t *testing.T) {
	need(t, "systemd-analyze")
	t.Parallel()
	text, err := os.ReadFile("../../configs/service/shed.service")
	must(t, err)
	binary, _ := exec.LookPath("shed")
	unit := filepath.Join(t.TempDir(), "shed.service")
	appendTo(t, unit, strings.ReplaceAll(string(text), "/usr/bin/shed", binary))
	if out, err := exec.Command("systemd-analyze", "verify", "--man=no", unit).CombinedOutput(); err != nil || strings.Contains(string(out), "shed.service") {
		t.Errorf("%v: %s", err, out)
	}
}

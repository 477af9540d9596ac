package main

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/probe"
	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
)

// heating is a daemon that has begun to warm a simulated cell for a test.
type heating struct {
	*process
	config, data, url, run string
}

func beginHeating(t *testing.T) (h heating) {
	t.Parallel()
	h.config, h.data = simulate(t), t.TempDir()
	h.process, h.url = serve(t, h.config, h.data)
	h.run = shedJSON[web.Done](t, "start", "diurnal", "--server", h.url).Run
	h.await("phase begins")
	for !h.heats(t) {
		continue
	}
	return h
}

func (h heating) heats(t *testing.T) bool {
	values := map[string]float64{}
	for _, c := range nextStatus(t, h.url).Cells[0].Channels {
		if c.Value != nil {
			values[c.Role] = *c.Value
		}
	}
	return values["heater"] == 1 && values["setpoint"] > 74
}

func TestAfterACrashTheCellIsMadeSafe(t *testing.T) {
	for name, command := range map[string]func(h heating) (args []string, says string){
		"by the unit": func(h heating) ([]string, string) {
			return []string{"safe", "--config", h.config, "--data", h.data}, "are off in shed1"
		},
		"by a daemon with no data folder": func(h heating) ([]string, string) {
			return []string{"serve", "--config", h.config, "--data", h.config, "--listen", "127.0.0.1:0"}, "left in its safe state"
		},
	} {
		t.Run(name, func(t *testing.T) {
			h := beginHeating(t)
			args, says := command(h)
			if out, err := exec.Command("shed", args...).CombinedOutput(); err == nil || !h.heats(t) {
				t.Fatalf("beside a live daemon: %v, %s", err, out)
			}
			must(t, h.cmd.Process.Kill())
			_ = h.ended()
			out, _ := exec.Command("shed", args...).CombinedOutput()
			points := shedJSON[probe.Scan](t, "probe", "--config", h.config).Points
			if !strings.Contains(string(out), says) || *points["io.heater"].Value != 0 || *points["io.setpoint"].Value > 71 {
				t.Errorf("%s\n%+v", out, points)
			}
		})
	}
}

func TestTheRealBinaryOutlivesItsRunFile(t *testing.T) {
	h := beginHeating(t)
	must(t, os.Truncate(filepath.Join(h.data, h.run+".db"), 0))
	outputOf(t, "shed", "note", h.run, "written after the damage", "--server", h.url)
	h.await("alarm=storage|\"alarm\":\"storage\"")
	if cell := shedJSON[daq.Status](t, "status", "--server", h.url).Cells[0]; cell.Run != h.run || !cell.Scanning {
		t.Errorf("%+v", cell)
	}
	must(t, h.stop())
	outputOf(t, "shed", "verify", h.run, "--data", h.data)
	if record := shedJSON[diurnal.Record](t, "export", h.run, "--data", h.data); record.Last(diurnal.EventNote, "") == nil || len(record.Samples) == 0 {
		t.Errorf("%+v", record)
	}
}

// A browser keeps six connections to one server, for all of its tabs together.
func TestAbortWorksWithManyTabsOpen(t *testing.T) {
	h := beginHeating(t)
	b := openTab(t, h.url)
	for range 6 {
		b.see("shed1")
		ctx, closeTab := chromedp.NewContext(b.ctx)
		t.Cleanup(closeTab)
		b = &tab{t: t, ctx: ctx}
		b.do(chromedp.Navigate(h.url))
	}
	b.press("shed1")
	b.press("Abort…")
	b.fill("text", "wrong mower")
	b.press("Abort the test")
	h.await("run ends")
}

func TestACriticalAlarmAndTheConcentrationShowOnEveryView(t *testing.T) {
	t.Parallel()
	daemon := launch(t, exec.Command("shed", "demo", "--serve", "--wire", "memory", "--speed", "30", "--listen", "127.0.0.1:0"))
	url := daemon.await(anyURL)
	run := shedJSON[web.Done](t, "start", "background", "--server", url).Run
	b := openTab(t, url)
	b.see("No alarms")
	b.until("document.getElementById('dangers').innerText === ''")
	for _, fault := range []string{"purge-fan-failure", "fuel-spill"} {
		_, err := cli.NewClient(url).Call(t.Context(), http.MethodPost, "faults/"+fault, nil)
		must(t, err)
	}
	for view, says := range map[string]string{"": "Cells", "cell/shed1": "Rehearse a fault", "instruments/shed1": "Wall 1",
		"start/shed1": "Start a test", "history": "History", "run/" + run: run} {
		b.until(fmt.Sprintf("location.hash = '#/%s'", view))
		b.see(says)
		b.until(`/over the 15000 allowed[^]*Concentration: (\d{5} ppmC|OVER RANGE)/.test(document.getElementById('dangers').innerText)`)
		b.until(`(scrollTo(0, 1e5), document.elementFromPoint(9, dangers.getBoundingClientRect().top + 5)?.closest('#dangers'))`)
	}
}

//go:build linux

package main

import (
	"bytes"
	"cmp"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"text/template"
	"time"

	"sheddaq/configs"
	"sheddaq/instruments"
)

// device starts a simulator of sixteen registers in a process of its own.
func (b *bench) device() (cell *configs.Cell, port string) {
	b.start("Next", b.shed, "sim", "--dir", b.path("sim"), "--cell", b.write("sixteen.yaml", must(peers.ReadFile("peers/sixteen.yaml"))))
	cell = must(configs.LoadCell(b.path("sim", "cell.yaml")))
	_, port, err := net.SplitHostPort(cell.Links["plc"].Address)
	check(err)
	return cell, port
}

// recording runs shed and collectd at the same time, on the same device.
func (b *bench) recording() {
	const window = 2 * time.Minute
	found, _ := exec.LookPath("collectd")
	collectd := cmp.Or(found, "/usr/sbin/collectd")
	if _, err := os.Stat(collectd); err != nil {
		check(fmt.Errorf("it needs Debian's collectd-core and libmodbus5: %w", err))
	}
	cell, port := b.device()
	var conf bytes.Buffer
	check(template.Must(template.ParseFS(peers, "peers/collectd.conf")).Execute(&conf, map[string]string{"Dir": b.dir, "Port": port}))
	peer, _ := b.start("Initialization complete", collectd, "-f", "-C", b.write("collectd.conf", conf.Bytes()))
	ours, url := b.serve(cell.File, b.path("data"))
	b.timed(b.shed, "start", "background", "--server", url)
	b.wait(10 * time.Second)
	ourCPU, peerCPU := cpu(ours), cpu(peer)
	b.wait(window)
	ourCPU, peerCPU = cpu(ours)-ourCPU, cpu(peer)-peerCPU
	ourMiB := peakMiB(ours)
	if files := must(filepath.Glob(b.path("csv", "*", "*", "*"))); len(files) < 16 || status(url).Cells[0].Rows < 4 {
		check(fmt.Errorf("collectd wrote %d files, and shed %d rows", len(files), status(url).Cells[0].Rows))
	}
	fmt.Printf("CPU, 16 registers a second: shed %.2f ms/s, collectd %.2f ms/s, ratio %.2f\n",
		msPerSecond(ourCPU, window), msPerSecond(peerCPU, window), float64(ourCPU)/float64(peerCPU))
	fmt.Printf("Memory, one cell recording: shed %.1f MiB, collectd %.1f MiB (no Prometheus plugin), ratio %.2f\n", ourMiB,
		peakMiB(peer), ourMiB/peakMiB(peer))
	before := memory(ours)
	b.timed(b.shed, "export", status(url).Cells[0].Run, "--server", url, "--out", b.path("report.pdf"))
	b.wait(5 * time.Second)
	fmt.Printf("  now %s; 5 s after a PDF, %s\n", before, memory(ours))
}

// requests takes turns with libmodbus, and compares the median rounds.
func (b *bench) requests() {
	const count, rounds = 30_000, 7
	client := b.path("client")
	source := b.write("client.c", must(peers.ReadFile("peers/client.c")))
	if out, err := exec.Command("cc", "-O2", "-o", client, source, "-lmodbus").CombinedOutput(); err != nil {
		check(fmt.Errorf("it needs Debian's gcc, libc6-dev and libmodbus-dev: %w\n%s", err, out))
	}
	cell, port := b.device()
	link := instruments.NewLink(cell.Links["plc"], cell.DevicesOn("plc"), instruments.Options{})
	defer link.Close()
	var ours, theirs []float64
	for range rounds {
		began := time.Now()
		for range count {
			link.Poll(nil)
		}
		ours = append(ours, count/time.Since(began).Seconds())
		took, _ := b.timed(client, port, fmt.Sprint(count))
		theirs = append(theirs, count/took.Seconds())
	}
	if d := link.Devices()[0]; d.Errors > 0 {
		check(fmt.Errorf("%d polls failed: %s", d.Errors, d.Problem))
	}
	slices.Sort(ours)
	slices.Sort(theirs)
	fmt.Printf("Requests a second, one connection: shed %.0f, libmodbus %.0f, ratio %.2f\n", ours[rounds/2], theirs[rounds/2],
		ours[rounds/2]/theirs[rounds/2])
}

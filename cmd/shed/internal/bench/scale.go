//go:build linux

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/rehearsal"
	"sheddaq/diurnal"
	"sheddaq/simulators"
	"sheddaq/storage"
)

// simulate serves that many standard cells from this process, and returns the folder of their files.
func (b *bench) simulate(ctx context.Context, cells int) string {
	folder := fmt.Sprint("cells-", cells)
	check(os.Mkdir(b.path(folder), 0o700))
	var all []*rehearsal.Bench
	for i := range cells {
		sim := must(rehearsal.NewBench("", simulators.DefaultScenario(), uint64(i)))
		text := must(os.ReadFile(must(sim.Serve(b.path(folder, fmt.Sprint(i)), time.Now()))))
		b.write(fmt.Sprintf("%s/%d.yaml", folder, i), bytes.Replace(text, []byte("shed1"), fmt.Append(nil, "cell", i), 1))
		all = append(all, sim)
		context.AfterFunc(ctx, sim.Close)
	}
	go func() {
		for ticks := time.Tick(time.Second); ctx.Err() == nil; <-ticks {
			for _, sim := range all {
				sim.Sim.Step()
			}
		}
	}()
	return b.path(folder)
}

func (b *bench) cells() {
	const window = 95 * time.Second
	for _, cells := range []int{4, 64, 256} {
		ctx, stop := context.WithCancel(b.ctx)
		data := storage.Dir{Path: b.path(fmt.Sprint("data-", cells))}
		pid, url := b.serve(b.simulate(ctx, cells), data.Path)
		for _, c := range status(url).Cells {
			b.timed(b.shed, "start", "background", "--server", url, "--cell", c.Name)
		}
		before, used := status(url), cpu(pid)
		b.wait(window)
		used = cpu(pid) - used
		var scans, late uint64
		missed := 0
		for i, c := range status(url).Cells {
			scans += c.Scans - before.Cells[i].Scans
			late += c.LateScans - before.Cells[i].LateScans
			missed += missedRows(must(data.Read(c.Run)), window)
		}
		fmt.Printf("%d cells: %d records missed, %.2f %% of %d scans within 20 ms, %.2f ms/s of CPU a cell, %.1f MiB\n",
			cells, missed, 100-100*float64(late)/float64(scans), scans, msPerSecond(used, window)/float64(cells), peakMiB(pid))
		b.stopAll()
		stop()
	}
}

// missedRows counts the rows that are absent, off their grid or short of a value.
func missedRows(record *diurnal.Record, window time.Duration) int {
	missed := max(0, int(window/(30*time.Second))+1-len(record.Samples))
	for i, row := range record.Samples {
		complete := record.Settings.Walls()(&row).Good() && record.Settings.Column(diurnal.DP)(&row).Good()
		if row.Elapsed != diurnal.Seconds(30*i) || !complete {
			missed++
		}
	}
	return missed
}

// wholeTest times `shed demo` on a cell of 16 channels, and measures the size of its run file.
func (b *bench) wholeTest() {
	cell := bytes.Replace(must(configs.CellText("standard")), []byte("channels:"),
		[]byte("channels:\n  fuel_temp: {point: walls.ch3, unit: degF}\n "), 1)
	data := storage.Dir{Path: b.path("data")}
	took, out := b.timed(b.shed, "demo", "--json", "--data", data.Path, "--cell", b.write("cell.yaml", cell))
	var result diurnal.Result
	check(json.Unmarshal(out, &result))
	fmt.Printf("A simulated test through ptys and sockets: %.1f s, %.0f times real time\n", took.Seconds(),
		float64(result.Ended.Sub(result.Started))/float64(took))
	record, file := must(data.Read(result.Run)), must(os.ReadFile(b.path("data", result.Run+".db")))
	fmt.Printf("Run file of %d channels: %d bytes, %.2f a value\n", len(record.Settings.Channels), len(file),
		float64(len(file))/float64(len(record.Samples)*len(record.Settings.Channels)))
}

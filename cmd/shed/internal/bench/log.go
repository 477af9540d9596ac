//go:build linux

package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// longLog times `shed calc` on seven columns at one row a second, and takes the best of three.
func (b *bench) longLog() {
	var took [2]time.Duration
	for i, days := range []int{3, 30} {
		file := must(os.Create(b.path("log.csv")))
		w := bufio.NewWriter(file)
		start := time.Date(2026, 3, 14, 17, 0, 0, 0, time.UTC)
		fmt.Fprintln(w, "Time,Wall 1 (°F),Wall 2 (°F),Surface (°F),THC (ppmC),Baro (inHg),DP (inH2O)")
		for s := range days*86400 + 1 {
			fmt.Fprintf(w, "%s,65.12,65.34,55.10,%.3f,29.92,0.01\n", start.Add(time.Duration(s)*time.Second).Format(time.DateTime),
				2+float64(s)/2880)
		}
		check(errors.Join(w.Flush(), file.Close()))
		took[i] = time.Hour
		var kiB int64
		for range 3 {
			cmd, began := exec.CommandContext(b.ctx, b.shed, "calc", file.Name(), "--volume-ft3", "1590"), time.Now()
			check(cmd.Run())
			took[i] = min(took[i], time.Since(began))
			kiB = max(kiB, cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
		}
		fmt.Printf("A log of %d days: %.2f s, %d MiB, %.1f times the first\n", days, took[i].Seconds(), kiB>>10,
			float64(took[i])/float64(took[0]))
	}
}

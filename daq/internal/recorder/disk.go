package recorder

import (
	"fmt"
	"sync/atomic"
	"time"

	"sheddaq/storage"
)

// Disk watches the free space of a data folder.
type Disk struct {
	Data    storage.Dir
	LeastMB int

	problem   atomic.Pointer[string]
	measureAt time.Duration
}

const measureEvery = 5 * time.Minute

// MeasureSoon passes [Disk.Measure] to start if a measurement is due. Only one goroutine may call it.
func (d *Disk) MeasureSoon(tick time.Duration, start func(work func())) {
	if tick >= d.measureAt {
		d.measureAt = tick + measureEvery
		start(d.Measure)
	}
}

// Measure checks the free space. It waits for the disk.
func (d *Disk) Measure() {
	problem := ""
	if free, err := d.Data.Free(); err == nil && free>>20 < uint64(d.LeastMB) {
		const format = "%s has %d MB free, less than the %d MB of safety.min_free_mb"
		problem = fmt.Sprintf(format, d.Data.Path, free>>20, d.LeastMB)
	}
	d.problem.Store(&problem)
}

// Problem is empty unless the last measure found too little room.
func (d *Disk) Problem() string {
	if problem := d.problem.Load(); problem != nil {
		return *problem
	}
	return ""
}

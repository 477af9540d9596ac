package daq

import (
	"fmt"
	"math"
	"slices"
	"time"

	"sheddaq/diurnal"
	"sheddaq/instruments"
	"sheddaq/storage"
)

// run is a test under way. The cell's lock guards it.
type run struct {
	*Cell
	record   diurnal.Record // append-only, so a copy of it can be read without the lock
	recorder recorder
	values   []func() diurnal.Value // in the order of the record's channels

	timed bool          // false from a restart until the first scan has worked out the time
	base  time.Duration // the uptime at which the run began
	at    diurnal.Seconds
	// clockInDoubt is whether the length of an outage still waits for the computer's clock to be set.
	clockInDoubt bool

	phase   diurnal.Phase
	phaseAt diurnal.Seconds
	nextRow diurnal.Seconds
	rowDue  bool
	// analysed replaces this scan's values in its row, so that the mass can be recomputed from the rows.
	analysed map[diurnal.Channel]diurnal.Value

	script
	demand          demand
	sealed, sealing bool
	wasOpen         [2]bool
	prompt          *Prompt
	fidProblem      string // why a zero and span is being tried again

	outlookAt      diurnal.Seconds
	warning        string
	live           liveResult
	ended, closing bool
}

func (c *Cell) newRun(record diurnal.Record, writer *storage.Writer) *run {
	r := &run{Cell: c, record: record, recorder: recorder{writer: writer, digest: writer.Digest()}}
	columns := c.columns()
	for _, name := range record.Settings.Channels {
		value := func() diurnal.Value { return diurnal.Missing(diurnal.NoReply) } // the cell file lost it during a restart
		if i := slices.IndexFunc(columns, func(col column) bool { return col.name == name }); i >= 0 {
			value = columns[i].value
		}
		r.values = append(r.values, value)
	}
	r.steps = c.sequence(&r.record.Settings)
	r.phase = r.steps[0].phase
	return r
}

func (r *run) rules() diurnal.Procedure { return r.record.Settings.Procedure }
func (r *run) test() *diurnal.Test      { return &r.record.Settings.Test }
func (r *run) elapsed() diurnal.Seconds { return r.at - r.phaseAt }

func seconds(d time.Duration) diurnal.Seconds { return diurnal.Seconds(d.Seconds()) }

func (r *run) journal(e diurnal.Event) {
	e.At = r.at
	if r.recorder.add(storage.Entry{Event: &e}) {
		r.record.Events = append(r.record.Events, e)
	}
	if tell := r.daemon.Journalled; tell != nil {
		r.contain(func() { tell(r.config.Name, e) })
	}
}

// advance journals what a scan sees between two rows, and takes the sequence on.
func (r *run) advance() {
	if r.ended {
		return
	}
	for i, in := range [...]*input{r.door, r.purge} {
		if open := in.number() == 1; in.reading.Good() && open != r.wasOpen[i] {
			if r.wasOpen[i] = open; open {
				r.journal(diurnal.Event{Kind: diurnal.EventOpened, Name: string(in.role)})
			}
		}
	}
	r.proceed()
}

// enter starts a phase, and with it a new grid of rows.
func (r *run) enter(phase diurnal.Phase) {
	r.phase, r.phaseAt, r.nextRow = phase, r.at, r.at
	r.journal(diurnal.Event{Kind: diurnal.EventPhase, Name: string(phase)})
	r.log.Info().Str("run", r.record.Settings.Run).Str("phase", string(phase)).Msg("phase begins")
}

// recordRow writes a row when the grid calls for one. A row that a stall or an outage has made late carries
// its true time, and the next is back on the grid.
func (r *run) recordRow() {
	if !r.rowDue && (r.ended || r.at < r.nextRow || r.record.Last(diurnal.EventPhase, "") == nil) {
		return
	}
	row := diurnal.Sample{At: r.at, Phase: r.phase, Elapsed: r.elapsed(), Values: make([]diurnal.Value, len(r.values))}
	for i, value := range r.values {
		var analysed bool
		if row.Values[i], analysed = r.analysed[r.record.Settings.Channels[i]]; !analysed {
			row.Values[i] = value()
		}
	}
	if r.recorder.add(storage.Entry{Sample: &row}) {
		r.record.Samples = append(r.record.Samples, row)
	}
	r.nextRow, r.rowDue, r.analysed = r.rowAfter(r.at), false, nil
}

func (r *run) rowAfter(at diurnal.Seconds) diurnal.Seconds {
	interval := r.rules().Seconds(diurnal.RecordInterval)
	return r.phaseAt + interval*diurnal.Seconds(math.Floor(float64((at-r.phaseAt)/interval))+1)
}

// airing is how long the enclosure is purged after a run, so that it is fit to open.
const airing = 10 * time.Minute

func (r *run) end(state diurnal.State, by, why string) {
	if state == diurnal.Stopped {
		r.flag(stoppedAlarm, fmt.Sprintf("%s stopped: %s", r.record.Settings.Run, why))
	}
	if !r.fid.switchesGas() && r.demand.gas != instruments.SampleGas {
		r.flag(gasByHandAlarm, "the test ended while the FID may have been on zero or span gas, so it cannot see the enclosure")
	}
	r.journal(diurnal.Event{Kind: diurnal.EventEnd, Name: string(state), By: by, Text: why})
	r.log.Info().Str("run", r.record.Settings.Run).Str("state", string(state)).Str("why", why).Msg("run ends")
	r.ended, r.prompt, r.idle = true, nil, idleState{purgeUntil: r.tick + airing}
	if state != diurnal.Finished {
		r.holdQueue(by)
	}
	clear(r.fid.corrections)
	r.halt()
}

// closeSoon lets go of a run that has ended, once all of it is stored.
func (r *run) closeSoon() {
	if r.ended && !r.closing && r.recorder.stored() {
		r.closing = true
		r.chore(r.close)
	}
}

func (r *run) close() {
	r.daemon.amend.Lock() // a note must find the run either open here or closed
	defer r.daemon.amend.Unlock()
	err := r.recorder.store(r.Cell)
	if err == nil {
		err = r.recorder.readBack(r.Cell)
	}
	result := diurnal.Evaluate(r.snapshot())
	if err == nil {
		if err := r.recorder.summarize(result.Summary); err != nil {
			r.log.Warn().Err(err).Msg("the record is whole, but lists will have to evaluate it")
		}
		r.recorder.release()
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.closing = false; err == nil {
		subject, text := announce(&result)
		r.tell("result", subject, text)
		r.remember(result.Summary)
		r.run = nil
	}
}

// snapshot is the record so far. It must be called without the cell's lock.
func (r *run) snapshot() *diurnal.Record {
	r.mu.Lock()
	defer r.mu.Unlock()
	record := r.record
	record.Events, record.Samples, record.Digest = slices.Clip(record.Events), slices.Clip(record.Samples), ""
	if r.recorder.stored() {
		record.Digest = r.recorder.digest
	}
	return &record
}

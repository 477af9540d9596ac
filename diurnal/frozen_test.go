package diurnal_test

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
	"sheddaq/diurnal/report"
)

var update = flag.Bool("update", false, "write testdata/frozen.txt anew, after a change that is meant to alter results or reports")

func pick[T any](rng *rand.Rand, all ...T) T { return all[rng.IntN(len(all))] }

// drawRecord is an ideal record with up to six things changed, and perhaps cut short.
func drawRecord(seed uint64) *d.Record {
	rng := rand.New(rand.NewPCG(seed, 25))
	r := pick(rng, ideal.Evidenced, ideal.Evidenced, ideal.Evidenced, ideal.Evidenced, ideal.Cooled, ideal.Cooled, ideal.Balanced, ideal.OneDay, ideal.TwoDays, ideal.FixedDay, ideal.HotSoakAlone,
		ideal.DiurnalAlone, ideal.Background, ideal.Retention, ideal.Retention, ideal.FailedRecovery, ideal.Straight)()
	if r.Settings.Revision > 0 && rng.IntN(2) == 0 {
		ideal.SystemCheck(d.BeforeTest, pick(rng, 1, 1.01, 1.03, 0.9), pick(rng, 0, 0.002, 0.006))(r)
		ideal.SystemCheck(d.AfterTest, pick(rng, 1, 0.99, 0.97, 0.33), pick(rng, 0, 0.003))(r)
	}
	for range rng.IntN(7) {
		pick(rng, drawEntry, drawRows, drawRows, drawEvent)(rng, r)(r)
	}
	cut := d.Seconds(30 * rng.IntN(1+int(r.Latest()/30)))
	pick(rng, ideal.All(), ideal.All(), ideal.All(), ideal.All(), ideal.RunningAt(cut), ideal.EndAt(cut, d.Aborted))(r)
	return r.Record
}

func drawEntry(rng *rand.Rand, _ ideal.Record) ideal.Edit {
	return pick(rng, ideal.CountHotSoak, ideal.LimitOf(d.Grams(0.7+0.3*rng.Float64())), ideal.Rule(d.HotSoakSettling, 10), ideal.Rule(d.SuddenFall, 3),
		ideal.Enter(func(t *d.Test) { t.Fuel = "" }),
		ideal.Enter(func(t *d.Test) { t.Equipment.ModelYear, t.Equipment.VolumeFt3 = pick(rng, 0, 2005, 2030), nil }),
		ideal.Enter(func(t *d.Test) {
			t.Preparation = &d.Preparation{SoakDays: new(100 + 80*rng.Float64()), NoCanister: true}
		}),
		ideal.Enter(func(t *d.Test) { t.Procedure, _ = d.NamedEdition("cfr-1060.525"); t.LimitPerGal = "3.2" }),
		ideal.Enter(func(t *d.Test) {
			t.Alcohol = d.Alcohol{ResponseFactor: 0.75, PPMC: map[d.ReadingName]d.PPMC{d.Initial: 0.2, "day_1": 3}}
		}),
		func(r ideal.Record) { r.Settings.Enclosure.SampleDrawLPM = new(2 * rng.Float64()) },
		func(r ideal.Record) { r.Settings.Imported = true },
		func(r ideal.Record) {
			r.Settings.Before = d.Baseline{SpanPct: 6 * rng.Float64(), WallDifferenceF: new(3 * rng.Float64())}
		},
		func(r ideal.Record) {
			r.Settings.Standing = []d.Due{{Check: d.Retention, State: pick(rng, d.Overdue, d.CheckFailed)}}
		})
}

func drawRows(rng *rand.Rand, r ideal.Record) ideal.Edit {
	from := d.Seconds(rng.Float64()) * r.Latest()
	until := from + pick[d.Seconds](rng, 30, 90, 900, 4*d.Hour, d.Day)
	channel := pick(rng, d.HC, d.HC, d.HC, d.Wall1, d.Wall2, d.Surface, d.DP, d.Baro)
	return pick(rng, ideal.Noisy(rng.Uint64()), ideal.Drop(from, min(until, from+900)), ideal.Change(from, until, ideal.Missing, channel),
		ideal.Change(from, until, ideal.By(8*rng.Float64()-5), channel), ideal.Change(from, until, ideal.By(-rng.Float64()), channel),
		ideal.Change(from, until, ideal.To(30), channel), ideal.Change(from, from+30, ideal.To(1), pick(rng, d.DoorOpen, d.PurgeOn)))
}

func drawEvent(rng *rand.Rand, r ideal.Record) ideal.Edit {
	at, end := d.Seconds(rng.Float64())*r.Latest(), r.Latest()
	e := &r.Events[rng.IntN(len(r.Events))]
	return pick(rng,
		func(ideal.Record) {
			if e.Gas != nil {
				e.Gas.Zero, e.Gas.Span = d.PPMC(4*rng.NormFloat64()), e.Gas.Span*d.PPMC(1+0.03*rng.NormFloat64())
			}
			if e.Reading != nil {
				e.Reading.HC *= d.PPMC(2 * rng.Float64())
			}
		},
		ideal.Without(pick(rng, d.EventRecheck, d.EventSealed, d.EventLatchStop, d.EventEngineStop)),
		ideal.Add(d.Event{At: at, Kind: d.EventOutage, Value: float64(at - 40), Text: "the daemon restarted"}),
		ideal.Add(d.Event{At: at, Kind: d.EventInterlock, Name: string(d.Pressure), Value: 4, Text: "vented"}),
		ideal.Add(d.Event{At: at, Kind: d.EventRepeat, Entry: string(pick(rng, d.PhaseSoak, d.PhasePurge)), Text: "again"}),
		ideal.Add(d.Event{At: end, Kind: d.EventCorrection, Name: pick(rng, "volume_ft3", "serial", "injected_g"), Entry: "4", By: "Ana", Text: "a slip"}),
		ideal.Add(d.Event{At: end, Kind: pick(rng, d.EventAccepted, d.EventUpheld), Name: string(pick(rng, d.TraceFall, d.RecordHoles)), By: "Ana", Text: "seen"}))
}

func hashOfResults(t *testing.T, r *d.Record) string {
	sum := sha256.New()
	if err := json.NewEncoder(sum).Encode([]any{d.Evaluate(r), r.Changes(), r.Entries(), d.Flawed(r)}); err != nil {
		t.Fatal(err)
	}
	fmt.Fprint(sum, d.Progress(r))
	return fmt.Sprintf("%.6x", sum.Sum(nil))
}

// hashOfFiles takes a PDF and a workbook of every tenth record, since those are slow.
func hashOfFiles(t *testing.T, seed int, r *d.Record) string {
	sum, formats := sha256.New(), []string{"text", "csv", "json", "html"}
	if seed%10 == 0 {
		formats = report.Formats()
	}
	for _, format := range formats {
		var file bytes.Buffer
		if err := report.Write(&file, format, r, report.Options{Lab: d.Lab{Zone: "UTC"}}); err != nil {
			t.Fatal(err)
		}
		fmt.Fprint(sum, partsOf(format, file.Bytes()))
	}
	return fmt.Sprintf("%.6x", sum.Sum(nil))
}

// A change to the code that is not meant to alter a result, a report or an export must leave these hashes as they are.
// `make test` takes the first few records, and `make soak` all 300.
func TestSoakResultsAndReportsAreFrozen(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("other processors fuse multiplications, which changes a number's last digits")
	}
	const file = "testdata/frozen.txt"
	kept, _ := os.ReadFile(file)
	lines, whole := strings.Split(string(kept), "\n"), *update || os.Getenv("SHED_FULL") != ""
	var now strings.Builder
	for seed := range 300 {
		if !whole && seed >= 20 {
			break
		}
		r := drawRecord(uint64(seed))
		line := fmt.Sprint(seed, " ", hashOfResults(t, r))
		if whole || seed == 1 {
			line += " " + hashOfFiles(t, seed, r)
		}
		fmt.Fprintln(&now, line)
		if !*update && !strings.HasPrefix(lines[seed], line) {
			t.Errorf("%q, and it was %q", line, lines[seed])
		}
	}
	if *update {
		if err := os.WriteFile(file, []byte(now.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// partsOf sorts the streams of a PDF and the members of a workbook, which their libraries write in any order.
func partsOf(format string, file []byte) (parts []string) {
	switch format {
	case "pdf":
		for _, part := range strings.Split(string(file), ">>\nstream\n")[1:] {
			stream, _, _ := strings.Cut(part, "endstream")
			parts = append(parts, stream)
		}
	case "xlsx":
		workbook, _ := zip.NewReader(bytes.NewReader(file), int64(len(file)))
		for _, member := range workbook.File {
			parts = append(parts, fmt.Sprint(member.Name, member.CRC32))
		}
	default:
		parts = []string{string(file)}
	}
	slices.Sort(parts)
	return parts
}

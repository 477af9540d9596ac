package logfile

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"
	"time"

	"sheddaq/diurnal"
)

var leadingChannels = []diurnal.Channel{diurnal.Target, diurnal.Wall1, diurnal.Wall2, diurnal.Surface, diurnal.HC, diurnal.Baro, diurnal.DP}

// The columns that follow the channels carry what the journal knows, so that an export can be evaluated again.
// Most of their cells are empty.
const (
	calibrating = "calibrating" // on each row where the FID is off its sample

	// On each row that is a reading.
	isReading       = "reading"
	volume          = "volume_ft3"
	fidRange        = "fid_range_ppmc"
	zeroError       = "zero_error_pct"
	spanError       = "span_error_pct"
	sinceSealed     = "since_sealed_s"
	sinceEngineStop = "since_engine_stop_s"
	sinceInjection  = "since_injection_s"

	// On the first row.
	equipmentVolume = "equipment_ft3"
	ethanolFactor   = "ethanol_factor"
	limit           = "limit_g"
	hotSoakCounts   = "hot_soak_counts"
	injected        = "injected_g"
	makeUpAir       = "make_up_air_ppmc"
	simulated       = "simulated"
	wasValid        = "recorded_valid"
	wasMass         = "recorded_mass_g"
	sampleDraw      = "sample_draw_lpm"
)

var facts = []string{calibrating, isReading, volume, fidRange, zeroError, spanError, sinceSealed, sinceEngineStop, sinceInjection,
	equipmentVolume, ethanolFactor, limit, hotSoakCounts, injected, makeUpAir, simulated, wasValid, wasMass, sampleDraw}

func oneIf(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

func orNaN[T ~float64](p *T) float64 {
	if p == nil {
		return math.NaN()
	}
	return float64(*p)
}

// Rows lays a record out as a table. The header begins time, phase; each row's numbers follow those two, with
// NaN for an empty cell, and are reused for the next.
func Rows(record *diurnal.Record) (header []string, rows func(yield func(*diurnal.Sample, []float64) bool)) {
	record = record.Retimed()
	s, result := record.Corrected(), diurnal.Evaluate(record)
	header = []string{"time", "phase", "elapsed_s"}
	var columns []diurnal.Column
	for _, c := range slices.Concat(leadingChannels, s.Channels) {
		if !slices.Contains(header, string(c)) {
			header, columns = append(header, string(c)), append(columns, s.Column(c))
		}
	}
	known, hc := journalFacts(record, &s, &result), s.Column(diurnal.HC)
	return append(header, facts...), func(yield func(*diurnal.Sample, []float64) bool) {
		var numbers []float64
		for i := range record.Samples {
			row := &record.Samples[i]
			numbers = append(numbers[:0], float64(row.Elapsed))
			for _, column := range columns {
				numbers = append(numbers, float64(column(row)))
			}
			here := known[row.At]
			for _, name := range facts {
				v, ok := here[name]
				if name == calibrating {
					v, ok = 1, hc(row).Quality() == diurnal.Calibrating
				}
				if !ok {
					v = math.NaN()
				}
				numbers = append(numbers, v)
			}
			if !yield(row, numbers) {
				return
			}
		}
	}
}

func journalFacts(record *diurnal.Record, s *diurnal.Settings, result *diurnal.Result) map[diurnal.Seconds]map[string]float64 {
	all := map[diurnal.Seconds]map[string]float64{}
	for _, a := range result.Analyses {
		here := map[string]float64{isReading: 1, sinceSealed: float64(a.At) - orNaN(a.SealedAt)}
		here[volume] = float64(record.LatchStop(sealedIn(s.Test.Kind, a.Name)).VolumeFt3)
		if a.After != nil {
			zero, span := a.After.Errors()
			here[fidRange] = float64(a.After.FullScale)
			here[zeroError], here[spanError] = math.Round(zero*1e6)/1e6, math.Round(span*1e6)/1e6
		}
		if e := record.Last(diurnal.EventEngineStop, ""); e != nil && a.Name == diurnal.HotSoakInitial {
			here[sinceEngineStop] = float64(a.At - e.At)
		}
		if e := record.Last(diurnal.EventInjected, ""); e != nil && a.Name == diurnal.RecoveryReading {
			here[sinceInjection] = float64(a.At - e.At)
		}
		all[a.At] = here
	}
	if len(record.Samples) == 0 {
		return all
	}
	at := record.Samples[0].At
	if all[at] == nil {
		all[at] = map[string]float64{}
	}
	first := all[at]
	first[injected], first[makeUpAir], first[simulated] = orNaN(result.InjectedG), orNaN(s.Enclosure.InletPPMC), oneIf(s.Simulated)
	first[sampleDraw] = orNaN(s.Enclosure.SampleDrawLPM)
	if !s.Imported {
		// Acceptances and alcohol corrections are not in the rows, so the rows alone must not give that run a verdict.
		first[wasValid] = oneIf(result.Validity == diurnal.Valid && len(result.Accepted) == 0 && len(s.Test.Alcohol.PPMC) == 0)
		first[wasMass] = orNaN(result.MassG)
	}
	if s.Test.Kind.TestsEquipment() {
		first[equipmentVolume] = orNaN(s.Test.Equipment.VolumeFt3)
		first[ethanolFactor], first[limit] = result.EthanolFactor, orNaN(result.LimitG)
		first[hotSoakCounts] = oneIf(s.Test.HotSoakCounts != nil && *s.Test.HotSoakCounts)
	}
	return all
}

// sealedIn is the phase that the enclosure was latched for before a reading.
func sealedIn(test diurnal.Kind, name diurnal.ReadingName) diurnal.Phase {
	switch {
	case name == diurnal.HotSoakInitial, name == diurnal.HotSoakFinal:
		return diurnal.PhaseHotSoak
	case test.TestsEquipment():
		return diurnal.PhaseDiurnal
	}
	return diurnal.PhasePurge
}

// WriteCSV writes a row for each sample. A value that is not good is an empty cell. No cell holds text that a user typed.
func WriteCSV(w io.Writer, record *diurnal.Record) error {
	header, rows := Rows(record)
	out := csv.NewWriter(w)
	_ = out.Write(header) // out.Error reports a failure
	cells := make([]string, len(header))
	for row, numbers := range rows {
		cells[0], cells[1] = "", string(row.Phase)
		if !record.Settings.Start.IsZero() {
			cells[0] = record.Settings.Time(row.At).Format(time.RFC3339Nano)
		}
		for i, v := range numbers {
			cells[2+i] = ""
			if !math.IsNaN(v) {
				cells[2+i] = strconv.FormatFloat(v, 'f', -1, 64)
			}
		}
		_ = out.Write(cells)
	}
	out.Flush()
	return out.Error()
}

// WriteJSON writes the whole record, with its result under "result".
func WriteJSON(w io.Writer, record *diurnal.Record) error {
	return json.NewEncoder(w).Encode(struct {
		Result diurnal.Result `json:"result"`
		*diurnal.Record
	}{diurnal.Evaluate(record), record})
}

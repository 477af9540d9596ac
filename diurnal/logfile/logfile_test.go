package logfile_test

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
	"sheddaq/diurnal/logfile"
)

var options = logfile.Options{VolumeFt3: 1588}

// logger writes another logger's file of an ideal diurnal, whose mass is ideal.DiurnalG for each day.
type logger struct {
	header      string
	step, until time.Duration
	start       time.Time
	row         func(t time.Time, elapsed time.Duration, wallF, ppmC float64) string
}

func plain() logger {
	return logger{"Time,Wall 1 (°F),Wall 2 (°F),THC (ppmC),Baro (inHg)", 30 * time.Second, 24 * time.Hour, time.Date(2026, 3, 14, 17, 0, 0, 0, time.UTC),
		func(t time.Time, _ time.Duration, f, hc float64) string {
			return fmt.Sprintf("%s,%.2f,%.2[2]f,%.3f,29.92", t.Format(time.DateTime), f, hc)
		}}
}

func (l logger) String() string {
	profile, _ := diurnal.NamedProfile("tp-902")
	var text strings.Builder
	text.WriteString(l.header + "\n")
	for e := time.Duration(0); e <= l.until; e += l.step {
		text.WriteString(l.row(l.start.Add(e), e, float64(profile.At(diurnal.Seconds(e.Seconds()))), 2+30*e.Hours()/24) + "\n")
	}
	return text.String()
}

func timed(header string, stamp func(t time.Time, elapsed time.Duration) string) logger {
	l := plain()
	l.header, l.row = strings.Replace(l.header, "Time", header, 1), func(t time.Time, e time.Duration, f, hc float64) string {
		return fmt.Sprintf("%s,%.2f,%.2[2]f,%.3f,29.92", stamp(t, e), f, hc)
	}
	return l
}

func stamped(header, layout string) logger {
	return timed(header, func(t time.Time, _ time.Duration) string { return t.Format(layout) })
}

func encoded(e encoding.Encoding, text string) string {
	out, _ := e.NewEncoder().String(text)
	return out
}

func workbook(t *testing.T, text string) string {
	f := excelize.NewFile()
	for i, line := range strings.Split(strings.TrimSpace(text), "\n") {
		var cells []any
		for cell := range strings.SplitSeq(line, ",") {
			if v, err := strconv.ParseFloat(cell, 64); err == nil {
				cells = append(cells, v)
			} else if when, err := time.Parse(time.DateTime, cell); err == nil {
				cells = append(cells, when)
			} else {
				cells = append(cells, cell)
			}
		}
		if err := f.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &cells); err != nil {
			t.Fatal(err)
		}
	}
	out, _ := f.WriteToBuffer()
	return out.String()
}

func evaluate(t *testing.T, text string, o logfile.Options) *diurnal.Result {
	t.Helper()
	log, err := logfile.Parse("log.csv", []byte(text), o)
	if err != nil {
		t.Fatal(err)
	}
	return new(diurnal.Evaluate(log.Record))
}

func TestOneLogGivesTheSameGramsHoweverItIsSaved(t *testing.T) {
	clean, metric := plain().String(), plain()
	metric.header = "Time,Wall 1,Wall 2,THC,Baro\n,°C,°C,ppm propane,kPa"
	metric.row = func(t time.Time, _ time.Duration, f, hc float64) string {
		return fmt.Sprintf("%s,%.5f,%.5[2]f,%.6f,101.32076", t.Format(time.RFC3339), (f-32)/1.8, hc/3)
	}
	for name, text := range map[string]string{
		"clean":           clean,
		"BOM":             "\ufeff" + clean,
		"UTF-16":          encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
		"UTF-16, no BOM":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"Windows-1252":    encoded(charmap.Windows1252, clean),
		"CRLF":            strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(clean, "\n", "\r"),
		"decimal commas":  strings.NewReplacer(",", ";", ".", ",").Replace(clean),
		"tabs":            strings.ReplaceAll(clean, ",", "\t"),
		"a title":         "SHED 2, mower 7\nOperator: lab\n\n" + clean,
		"empty rows":      strings.Replace(clean, "\n", "\n\n,,,,\n", 500),
		"upper case":      strings.ToUpper(clean),
		"metric":          metric.String(),
		"xlsx":            workbook(t, clean),
		"date and time":   stamped("Date,Time", "1/2/2006,3:04:05 PM").String(),
		"day first":       stamped("Time", "02.01.2006 15:04:05").String(),
		"format hints":    stamped("Date (dd/mm/yyyy),Time [hh:mm:ss]", "02/01/2006,15:04:05").String(),
		"zone names":      stamped("Time", "2006-01-02 15:04:05 PDT").String(),
		"a lead-in":       strings.Replace(timed("Elapsed (s)", func(_ time.Time, e time.Duration) string { return fmt.Sprint(e.Seconds()) }).String(), "\n", "\n-30,65,65,9,29.92\n", 1),
		"marked span gas": strings.Replace(clean, "\n", ",Calibrating\n2026-03-14 16:59:59,65,65,27,29.92,1\n", 1),
		"time of day":     stamped("Time", time.TimeOnly).String(),
		"elapsed seconds": timed("Elapsed (s)", func(_ time.Time, e time.Duration) string { return fmt.Sprint(e.Seconds()) }).String(),
		"elapsed minutes": timed("time_min", func(_ time.Time, e time.Duration) string { return fmt.Sprint(e.Minutes()) }).String(),
		"elapsed hours":   timed("Hours", func(_ time.Time, e time.Duration) string { return fmt.Sprintf("%.6f", e.Hours()) }).String(),
	} {
		t.Run(name, func(t *testing.T) {
			result := evaluate(t, text, options)
			if result.MassG == nil || math.Abs(float64(*result.MassG)-ideal.DiurnalG) > 1e-6 || result.Partial || result.Check(diurnal.TemperatureMax).Status != diurnal.Passed {
				t.Errorf("%+v", result)
			}
			if result.Validity != diurnal.Unverified || result.Check(diurnal.Pressure).Status != diurnal.NotChecked {
				t.Errorf("with no pressure column it is %s: %+v", result.Validity, result.Checks)
			}
		})
	}
}

func TestDatesGetAQuestionOnlyWhereItMatters(t *testing.T) {
	oneDay := stamped("Time", "02/01/2006 15:04:05")
	oneDay.start, oneDay.until = time.Date(2026, 3, 4, 0, 0, 0, 0, time.UTC), 23*time.Hour
	if result := evaluate(t, oneDay.String(), options); !result.Started.IsZero() || result.MassG == nil {
		t.Errorf("%+v", result.Summary)
	}
	oneDay.start, oneDay.until = oneDay.start.Add(17*time.Hour), 24*time.Hour // read month first, it would jump a month at midnight
	if result := evaluate(t, oneDay.String(), options); result.Started != oneDay.start {
		t.Errorf("it began at %s", result.Started)
	}
	twoRows := plain().header + "\n04/03/2026 17:00,65,65,2,29.92\n05/04/2026 17:00,65,65,32,29.92\n"
	if _, err := logfile.Parse("log.csv", []byte(twoRows), options); err == nil || !strings.Contains(err.Error(), "--dates") {
		t.Error(err)
	}
}

func TestWhatCannotBeKnownIsAsked(t *testing.T) {
	clean := plain().String()
	for want, text := range map[string]string{
		"--unit hc=ppmC":       strings.Replace(clean, "ppmC", "ppm", 1),
		"--unit temperature=":  strings.Replace(clean, " (°F)", "", 1),
		"--column hc=NAME":     strings.Replace(clean, "THC (ppmC)", "X7", 1),
		"the row under it":     strings.Replace(clean, "THC (ppmC),Baro (inHg)", "FID Propane,Baro (inHg)\n,,,ppmC,", 1),
		"standard conditions":  strings.Replace(clean, "Wall 2 (°F)", "Outlet flow (L/min)", 1),
		"--column time=NAME":   stamped("Date,Uhr", "2006-01-02,15:04:05").String(),
		"--baro-inhg":          strings.Replace(clean, "Baro (inHg)", "X7", 1),
		"could be hc":          strings.Replace(clean, "Wall 2 (°F)", "FID ppmC", 1),
		"row 3, column 4 (THC": strings.Replace(clean, ",2.010,", ",2.0x0,", 1),
		"row 4":                strings.Replace(clean, "17:01:00", "16:01:00", 1),
		"log.csv":              "",
		"Baro":                 strings.ReplaceAll(clean, "29.92", "1013"),
	} {
		if _, err := logfile.Parse("log.csv", []byte(text), options); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "log.csv") {
			t.Errorf("%v lacks %q", err, want)
		}
	}
	if _, err := logfile.Parse("log.csv", []byte(clean), logfile.Options{}); err == nil || !strings.Contains(err.Error(), "--volume-ft3") {
		t.Error(err)
	}
}

func TestWhatMayMisleadIsNoted(t *testing.T) {
	l := plain()
	row := l.row
	l.header, l.row = l.header+",Mode", func(t time.Time, e time.Duration, f, hc float64) string {
		return row(t, e, f, map[bool]float64{true: 0, false: hc}[e < 2*time.Minute]) + ",0" // on zero gas at first
	}
	log, err := logfile.Parse("log.csv", []byte(l.String()), options)
	if err != nil {
		t.Fatal(err)
	}
	result := diurnal.Evaluate(log.Record)
	if c := result.Finding(diurnal.EndReadings); c == nil || c.Status != diurnal.Open || !strings.Contains(c.Detail, "(row ") || !strings.Contains(c.Detail, "--from") {
		t.Errorf("%+v", c)
	}
	if notes := strings.Join(log.Notes, "\n"); !strings.Contains(notes, "not read: Mode") {
		t.Error(notes)
	}
}

func TestAnExportThatCannotShowItsRunsSettingsHasNoVerdict(t *testing.T) {
	r := ideal.Diurnal(1)
	var csv bytes.Buffer
	if r.Settings.Procedure.Set(diurnal.KGasoline, 3.05) != nil || logfile.WriteCSV(&csv, r.Record) != nil {
		t.Fatal("it could not be written")
	}
	if result := evaluate(t, csv.String(), logfile.Options{}); result.Verdict != diurnal.NoVerdict || !strings.Contains(result.Check(diurnal.Intact).Detail, "JSON") {
		t.Errorf("%+v", result)
	}
}

func TestAShortLogIsPartialWithNoVerdict(t *testing.T) {
	l, o := plain(), options
	l.until, o.Test = 14*time.Hour, diurnal.Test{LimitG: new(diurnal.Grams(1)), Fuel: diurnal.E0, Equipment: diurnal.Equipment{VolumeFt3: new(diurnal.CubicFeet(0))}}
	result := evaluate(t, l.String(), o)
	if !result.Partial || result.Verdict != diurnal.NoVerdict || math.Abs(float64(*result.MassG)-ideal.DiurnalG*14/24) > 1e-6 {
		t.Errorf("%+v", result.Summary)
	}
}

func TestOurOwnExportsReadBackToTheSameResult(t *testing.T) {
	spoiled := ideal.Diurnal(1)
	spoiled.Add(diurnal.Event{At: 50015, Kind: diurnal.EventOpened, Name: "door"}) // between two rows
	for name, r := range map[string]ideal.Record{"diurnal": ideal.Diurnal(2), "background": ideal.Background(), "retention": retention(), "spoiled": spoiled} {
		want := diurnal.Evaluate(r.Record)
		var csv, json bytes.Buffer
		if logfile.WriteCSV(&csv, r.Record) != nil || logfile.WriteJSON(&json, r.Record) != nil {
			t.Fatal("it could not be written")
		}
		for _, text := range []string{csv.String(), json.String()} {
			got := evaluate(t, text, logfile.Options{})
			if got.Validity != want.Validity || got.Verdict != want.Verdict || math.Abs(float64(*got.MassG-*want.MassG)) > 1e-9 || len(got.DaysG) != len(want.DaysG) {
				t.Errorf("%s, from %.1q: %g g, %+v; want %g g, %+v", name, text, *got.MassG, got, *want.MassG, want.Summary)
			}
		}
	}
}

// retention has the recovered concentration in the row of its reading, as a live run does.
func retention() ideal.Record {
	r := ideal.Retention()
	r.Change(900, ideal.CycleAt, func(diurnal.Value) diurnal.Value { return 147 }, diurnal.HC)
	return r
}

func FuzzLog(f *testing.F) {
	l := plain()
	l.step = 6 * time.Hour
	f.Add([]byte(l.String()), uint8(0))
	f.Add([]byte("Date;Time;Phase;T1 C;HC ppmC3;BP hPa\n4.3.26;1:00 pm;hot_soak;35,1;2;1000\n4.3.26;2:00 pm;diurnal;18;9;1000\n"), uint8(1))
	f.Add([]byte(`{"settings":{"test":{"test":"diurnal"},"channels":["hc_ppmc"]},"samples":[{"at_s":0,"values":[1]}]}`), uint8(2))
	for _, layout := range layouts {
		f.Add([]byte(layout(knownDay(curves["straight"], 2*time.Hour, 0, 24*time.Hour, shown))[0]), uint8(0))
	}
	var export bytes.Buffer
	r := ideal.Retention()
	r.Drop(1300, 87500)
	_ = logfile.WriteCSV(&export, r.Record)
	f.Add(export.Bytes(), uint8(0))
	f.Fuzz(func(t *testing.T, data []byte, kind uint8) {
		o := logfile.Options{VolumeFt3: 1588, InjectedG: 4, Test: diurnal.Test{Kind: []diurnal.Kind{"", diurnal.HotSoak, diurnal.Retention, diurnal.Background}[kind%4]}}
		if log, err := logfile.Parse("log.csv", data, o); err == nil {
			if err := logfile.WriteJSON(&bytes.Buffer{}, log.Record); err != nil {
				t.Fatal(err)
			}
		}
	})
}

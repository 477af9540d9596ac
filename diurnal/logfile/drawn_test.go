package logfile_test

import (
	"bufio"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/diurnal"
	"sheddaq/diurnal/logfile"
)

// A known day: 4 to 49 ppmC, sealed at 65 °F and 29.41 inHg, in 1,588 ft³.
const knownG = 2.97 * 1588 * 1e-4 * (49 - 4) * 29.41 / (65 + 459.67)

type line struct {
	at             time.Time
	wall, hc, baro string
	mode           string
}

type day []line

var curves = map[string]func(share float64) float64{
	"straight":      func(x float64) float64 { return x },
	"s-shaped":      func(x float64) float64 { return x * x * (3 - 2*x) },
	"fast at first": math.Sqrt,
	"leveling":      func(x float64) float64 { return (1 - math.Exp(-3*x)) / (1 - math.Exp(-3)) },
	"in bursts":     func(x float64) float64 { return x/2 + math.Min(5, math.Floor(12*x))/10 },
	"residue":       func(x float64) float64 { return x/2 + (1-math.Exp(-24*x))/2 },
}

var dayBegins = time.Date(2025, 3, 18, 16, 40, 0, 0, time.UTC)

// knownDay asks air for the concentration that the FID shows, given the true one.
func knownDay(curve func(float64) float64, step, from, to time.Duration, air func(e time.Duration, ppmC float64) string) (d day) {
	profile, _ := diurnal.NamedProfile("tp-902")
	for e := from; e <= to; e += step {
		wall, share := profile.At(diurnal.Seconds(min(max(e, 0), 24*time.Hour).Seconds())), max(0, e.Hours()/24)
		d = append(d, line{dayBegins.Add(e), fmt.Sprintf("%.2f", wall), air(e, 4+45*(curve(min(share, 1))+0.2*max(0, share-1))), "29.41", "Sample"})
	}
	return d
}

func shown(_ time.Duration, ppmC float64) string { return fmt.Sprintf("%.3f", ppmC) }

func (d day) each(head, layout, format string, foot ...string) string {
	var text strings.Builder
	text.WriteString(head)
	format = strings.NewReplacer("{t}", "%[1]s", "{n}", "%[2]d", "{s}", "%[3]g", "{days}", "%.4[4]f", "{w}", "%[5]s", "{hc}", "%[6]s", "{p}", "%[7]s",
		"{mode}", "%[8]s").Replace(format)
	for i, l := range d {
		fmt.Fprintf(&text, format, l.at.Format(layout), i+1, l.at.Sub(d[0].at).Seconds(), float64(l.at.Unix())/86400+25569, l.wall, l.hc, l.baro, l.mode)
	}
	return text.String() + strings.Join(foot, "")
}

const names = "Time,Wall (°F),HC (ppmC),Baro (inHg)\n"

func (d day) csv(layout string) string { return d.each(names, layout, "{t},{w},{hc},{p}\n") }

var layouts = map[string]func(d day) []string{
	"plain": func(d day) []string { return []string{d.csv(time.DateTime)} },
	"rows of units and words": func(d day) []string {
		return []string{d.each("\"TOA5\",\"Bay\",\"4471\"\nTIMESTAMP,RECORD,Wall,THC,BP\nTS,RN,Deg F,ppmC,inHg\n,,Smp,Smp,Smp\n", time.DateTime, "\"{t}\",{n},{w},{hc},{p}\n")}
	},
	"labeled rows": func(d day) []string {
		return []string{d.each("Model\tG\nCh\t0001\t0002\t0003\nTag\tWall\tTHC\tBaro\nUnit\t°F\tppmC\tinHg\nSampling Data\n", "2006/01/02 15:04:05", "{t}\t{w}\t{hc}\t{p}\n")}
	},
	"no time column": func(d day) []string {
		return []string{d.each(fmt.Sprintf("Time\t16:40:00\nY_Unit_Label\tDeg F\tppmC\tinHg\nX_Dimension\tTime\tTime\tTime\nDelta_X\t%.1f\t%.1[1]f\t%.1[1]f\n"+
			"X_Value\tWall\tTHC\tBaro\tComment\n", d[1].at.Sub(d[0].at).Seconds()), "", "\t{w}\t{hc}\t{p}\n")}
	},
	"a time for each channel": func(d day) []string {
		return []string{d.each("X_Value\tWall (°F)\tX_Value\tTHC (ppmC)\tX_Value\tBaro (inHg)\n", "", "{s}\t{w}\t{s}\t{hc}\t{s}\t{p}\n")}
	},
	"a tag on each row": func(d day) []string {
		return []string{d.each("Time,Tag,Value,Unit\n", time.DateTime, "{t},B3.Wall,{w},°F\n{t},B3.THC,{hc},ppmC\n{t},B3.Baro,{p},inHg\n")}
	},
	"sorted by tag": func(d day) []string {
		return []string{d.each("Tag,Time,Value\n", time.DateTime, "THC,{t},{hc}\n") + d.each("", time.DateTime, "Wall,{t},{w}\n") + d.each("", time.DateTime, "Baro,{t},{p}\n")}
	},
	"schedules": func(d day) []string {
		return []string{d.each(names, time.DateTime, "{t},{w},,{p}\n") + d.each("", time.DateTime, "{t},,{hc}\n")}
	},
	"the FID on its own rows": func(d day) []string { return []string{d.each(names, time.DateTime, "{t},{w},,{p}\n{t}.5,,{hc},\n")} },
	"separators in the names": func(d day) []string {
		text := d.each("Date/Time\tCh 1;G;Wall;°F\tCh 2;G;THC;ppmC\tCh 3;G;Baro;inHg\n", "02/01/06 15:04:05", "{t}\t{w}\t{hc}\t{p}\n")
		return []string{strings.ReplaceAll(text, ".", ",")}
	},
	"a footer, and signs apart": func(d day) []string {
		return []string{d.each(names, "1/2/2006 15:04:05", "{t}:460,+ {w},{hc},+ {p}\n", "\nAverage,80,20,29.4\nEnd of file\n")}
	},
	"joined": func(d day) []string {
		part := func(d day) string {
			return "\ufeffBay 3\nStarted," + d[0].at.Format(time.DateTime) + "\n" + d.csv(time.DateTime)
		}
		return []string{part(d[:len(d)/3]) + part(d[len(d)/3:])}
	},
	"split, with a row in both": func(d day) []string {
		return []string{d[len(d)/3:].csv("02.01.2006 15.04.05"), d[:len(d)/3+1].csv("02.01.2006 15.04.05")}
	},
	"two loggers": func(d day) []string {
		return []string{d.each("Time,Wall (°F),Baro (inHg)\n", time.DateTime, "{t},{w},{p}\n"), d.each("Time;FID (ppmC)\n", "1/2/2006 3:04:05 PM", "{t};{hc}\n")}
	},
	"a.m.": func(d day) []string {
		return []string{strings.NewReplacer("AM", "a.m.", "PM,", "p.m.,").Replace(d.csv("02/01/2006 3:04:05 PM"))}
	},
	"Chinese": func(d day) []string {
		return []string{strings.NewReplacer("AM ", "上午", "PM ", "下午").Replace(d.csv("2006/1/2 PM 3:04:05"))}
	},
	"year first":  func(d day) []string { return []string{d.csv("06/01/02 15:04:05")} },
	"day numbers": func(d day) []string { return []string{d.each(names, "", "{days},{w},{hc},{p}\n")} },
}

// outcome is the grams, and why they are not to be trusted, if anything says so.
func outcome(texts []string, o logfile.Options) (grams float64, flagged string) {
	var files []logfile.File
	for i, text := range texts {
		files = append(files, logfile.File{Name: fmt.Sprint(i, ".csv"), Data: strings.NewReader(text), Size: int64(len(text))})
	}
	o.VolumeFt3 = 1588
	log, err := logfile.ParseAll(files, o)
	if err != nil {
		return 0, err.Error()
	}
	result := diurnal.Evaluate(log.Record)
	for _, c := range result.Checks {
		if c.Status == diurnal.Failed {
			return 0, fmt.Sprint(c.ID, ": ", c.Detail)
		}
	}
	for _, f := range result.Findings {
		if f.Status == diurnal.Open {
			return 0, fmt.Sprint(f.ID, ": ", f.Detail)
		}
	}
	return float64(*result.MassG), ""
}

func isRight(grams float64) bool { return math.Abs(grams/knownG-1) <= 0.005 }

func TestEachLayoutGivesTheKnownDay(t *testing.T) {
	d := knownDay(curves["straight"], 30*time.Second, 0, 24*time.Hour, shown)
	for name, layout := range layouts {
		if grams, flagged := outcome(layout(d), logfile.Options{}); flagged != "" || math.Abs(grams-knownG) > 1e-6 {
			t.Errorf("%s: %g g; %s", name, grams, flagged)
		}
	}
}

// drawMishap changes what the FID shows. One that begins early also says by how much.
func drawMishap(rng *rand.Rand, curve func(float64) float64) (name string, early time.Duration, air func(time.Duration, float64) float64) {
	const end = 24 * time.Hour
	lasts, level := time.Duration(30*math.Pow(200, rng.Float64()))*time.Second, []float64{0, 2, 20, 27, 45, 90, 270, 7999, -99.9, 8888}[rng.IntN(10)]
	at := time.Duration(rng.Float64() * float64(end))
	lagged := func(from, to float64, since time.Duration) float64 {
		return to + (from-to)*math.Exp(-since.Seconds()/10)
	}
	all := map[string]func(time.Duration, float64) float64{
		"gas at first": func(e time.Duration, c float64) float64 { return lagged(level, c, max(0, e-lasts)) },
		"gas at last":  func(e time.Duration, c float64) float64 { return lagged(c, level, max(0, e-end+lasts)) },
		"frozen":       func(e time.Duration, c float64) float64 { return map[bool]float64{true: math.Inf(1), false: c}[e > at] },
		"clipped": func(_ time.Duration, c float64) float64 {
			return map[bool]float64{true: math.Inf(1), false: c}[c > 4+45*at.Hours()/24]
		},
		"opened": func(e time.Duration, c float64) float64 {
			return c - (2+45*curve(at.Hours()/24))*(1-math.Exp(-min(max(e-at, 0), lasts).Seconds()/300))*map[bool]float64{true: 1}[at > 6*time.Hour]
		},
		"purging": func(e time.Duration, c float64) float64 {
			return c + 14*math.Pow(min(e, 0).Seconds()/(lasts+time.Minute).Seconds(), 2)
		},
	}
	name = []string{"gas at first", "gas at last", "frozen", "clipped", "opened", "purging"}[rng.IntN(len(all))]
	if name == "purging" {
		early = (lasts + time.Minute).Truncate(time.Minute)
	}
	return fmt.Sprint(name, " ", level, " for ", lasts, " at ", at), early, all[name]
}

func TestSoakNoDrawnLogGivesWrongGramsUnflagged(t *testing.T) {
	draws := 30
	if os.Getenv("SHED_FULL") != "" {
		draws = 1000
	}
	for i := range draws {
		checkDrawnLog(t, i)
	}
}

// blankBaroBetweenHours leaves a barometer that is logged only on the hour.
func blankBaroBetweenHours(d day) {
	for n := range d {
		if d[n].at.Minute() != 0 || d[n].at.Second() != 0 {
			d[n].baro = ""
		}
	}
}

func checkDrawnLog(t *testing.T, i int) {
	t.Helper()
	rng := rand.New(rand.NewPCG(uint64(i), 18))
	pick := func(all []string) string { return all[rng.IntN(len(all))] }
	curve, layout := pick(slices.Sorted(maps.Keys(curves))), pick(slices.Sorted(maps.Keys(layouts)))
	step := time.Duration([]int{10, 15, 30, 30}[rng.IntN(4)]) * time.Second
	noise, digits, over := []float64{0, 0.005, 0.02}[rng.IntN(3)], 2+rng.IntN(2), time.Duration(rng.IntN(2)*rng.IntN(300))*time.Minute
	mishap, early, air := "clean", time.Duration(0), func(_ time.Duration, c float64) float64 { return c }
	if i%3 > 0 {
		mishap, early, air = drawMishap(rng, curves[curve])
	} else if i%2 == 0 {
		noise, digits = 0.3*rng.Float64(), 1+rng.IntN(3)
	}
	last, wander, wanders := "", 0.0, mishap == "clean" && rng.IntN(2) == 0
	d := knownDay(curves[curve], step, -early, 24*time.Hour+over, func(e time.Duration, c float64) string {
		if wanders { // by 0.05 ppmC
			wander = 0.95*wander + 0.0156*rng.NormFloat64()
		}
		if c = air(e, c) + wander; !math.IsInf(c, 1) || last == "" {
			last = fmt.Sprintf("%.*f", digits, c+noise*rng.NormFloat64())
		}
		return last
	})
	if hourly := rng.IntN(3) == 0; hourly && !strings.Contains(layout, "signs") {
		blankBaroBetweenHours(d)
	}
	grams, flagged := outcome(layouts[layout](d), logfile.Options{})
	ownNoise := math.Abs(grams/knownG-1) <= 4*math.Sqrt2*(noise+map[bool]float64{true: 0.05}[wanders])/45 // a reading is one row, and no check can see its noise
	if (mishap == "clean" && flagged != "") || (flagged == "" && !isRight(grams) && (mishap != "clean" || !ownNoise)) {
		t.Errorf("draw %d, %s, %s, every %s, noise %.3f, %s: %+.2f %%; %.200s", i, layout, curve, step, noise, mishap, 100*(grams/knownG-1), flagged)
	}
}

func TestWhatTheFileOrAFlagSaysSettlesTheEnds(t *testing.T) {
	gassed := knownDay(curves["s-shaped"], 30*time.Second, -15*time.Minute, 24*time.Hour+10*time.Minute, func(e time.Duration, c float64) string {
		return shown(e, map[bool]float64{true: 27, false: c}[e < 0 || e > 23*time.Hour+57*time.Minute])
	})
	for i := range gassed {
		gassed[i].mode = map[bool]string{true: "Span", false: "Sample"}[gassed[i].hc == "27.000"]
	}
	with := func(column string) string {
		return gassed.each(names[:len(names)-1]+","+column+"\n", time.DateTime, "{t},{w},{hc},{p},{mode}\n")
	}
	held := func(every time.Duration, between func(held string) string) string {
		last := ""
		return knownDay(curves["straight"], 30*time.Second, 0, 24*time.Hour, func(e time.Duration, c float64) string {
			if e%every != 0 {
				return between(last)
			}
			last = shown(e, c)
			return last
		}).csv(time.DateTime)
	}
	clean := knownDay(curves["straight"], 30*time.Second, 0, 24*time.Hour, shown)
	volts := strings.Replace(knownDay(curves["straight"], 30*time.Second, 0, 24*time.Hour, func(_ time.Duration, c float64) string {
		return fmt.Sprint(1 + c/25)
	}).csv(time.DateTime), "HC (ppmC)", "FID (V)", 1)
	type flags = map[string]string
	for name, c := range map[string]struct {
		text    string
		o       logfile.Options
		flagged string
	}{
		"nothing":            {gassed.csv(time.DateTime), logfile.Options{}, "--from"},
		"times of day":       {gassed.csv(time.DateTime), logfile.Options{From: "16:40", To: "16:37"}, ""},
		"a date, and a time": {gassed.csv(time.DateTime), logfile.Options{From: "2025-03-18 16:40", To: "24h12m"}, ""},
		"the FID's mode":     {with("FID Mode"), logfile.Options{}, ""},
		"a mode by flag":     {with("X"), logfile.Options{Columns: flags{"calibrating": "5"}}, ""},
		"a mode in codes":    {strings.ReplaceAll(with("FID Mode"), "Sample", "2"), logfile.Options{}, "neither sample nor 0"},
		"the door":           {strings.NewReplacer("Span", "open", "Sample", "closed").Replace(with("Door")), logfile.Options{}, ""},
		"only the ends":      {held(24*time.Hour, func(string) string { return "" }), logfile.Options{}, ""},
		"the ends, held":     {held(24*time.Hour, func(v string) string { return v }), logfile.Options{}, ""},
		"each hour, held":    {held(time.Hour, func(v string) string { return v }), logfile.Options{}, ""},
		"volts":              {volts, logfile.Options{Columns: flags{"hc": "FID"}, Units: flags{"hc": "ppmC"}}, "--scale hc="},
		"volts, scaled":      {volts, logfile.Options{Scales: flags{"hc": "1,5,V,0,100,ppmC"}}, ""},
		"another signal":     {volts, logfile.Options{Scales: flags{"hc": "4,20,mA,0,100,ppmC"}}, "is in V"},
		"another unit":       {clean.csv(time.DateTime), logfile.Options{Units: flags{"hc": "propane"}}, "says otherwise"},
		"no barometer near":  {strings.Replace(clean.csv(time.DateTime), "29.41", "BURNOUT", 200), logfile.Options{}, "--baro-inhg"},
		"words for none":     {regexp.MustCompile(`(03:00:00,)[\d.]+`).ReplaceAllString(clean.csv(time.DateTime), "$1+++++"), logfile.Options{}, ""},
		"no names": {clean.each("", time.DateTime, "{t},{w},{hc},{p}\n"), logfile.Options{Columns: flags{"wall": "2", "hc": "3", "baro": "4"},
			Units: flags{"wall": "degF", "hc": "ppmC", "baro": "inHg"}}, ""},
	} {
		if grams, flagged := outcome([]string{c.text}, c.o); !strings.Contains(flagged, c.flagged) || (c.flagged == "" && !isRight(grams)) {
			t.Errorf("%s: %g g; %s", name, grams, flagged)
		}
	}
	if _, flagged := outcome([]string{clean.csv(time.DateTime), gassed.csv(time.DateTime)}, logfile.Options{}); !strings.Contains(flagged, "both have") {
		t.Errorf("two tests of one day: %q", flagged)
	}
}

func TestALongLogIsThinnedAndKeepsItsWorstRow(t *testing.T) {
	path := filepath.Join(t.TempDir(), "long.csv")
	file, _ := os.Create(path)
	w := bufio.NewWriter(file)
	fmt.Fprintln(w, "Elapsed (s),Wall (°F),HC (ppmC),Baro (inHg)")
	profile, _ := diurnal.NamedProfile("tp-902")
	for s := range 5*86400 + 1 {
		fmt.Fprintf(w, "%d,%.2f,%.4f,29.41\n", s, profile.At(diurnal.Seconds(s))+map[int]diurnal.Fahrenheit{200_007: 4}[s], 4+45*float64(s)/86400)
	}
	if w.Flush() != nil || file.Close() != nil {
		t.Fatal("it could not be written")
	}
	log, err := logfile.Read(path, options)
	if err != nil {
		t.Fatal(err)
	}
	result := diurnal.Evaluate(log.Record)
	if c := result.Check(diurnal.TemperatureMax); len(log.Record.Samples) > 40_000 || len(result.DaysG) != 5 || !isRight(float64(*result.MassG)) ||
		!strings.Contains(c.Detail, "row 200009") {
		t.Errorf("%d rows, %v g, %+v", len(log.Record.Samples), result.DaysG, c)
	}
}

package diurnal_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

// reportedPerPPMC includes the factor for E10. The ideal result is 0.8714 g, and its limit of 1 g is 34.4 ppmC.
const reportedPerPPMC = 1.08 * gramsPerPPMC

func rounded(step float64, channels ...d.Channel) edit {
	return change(0, dayEnd, func(v d.Value) d.Value { return d.Value(step * math.Round(float64(v)/step)) }, channels...)
}

// wanders adds noise of 0.05 ppmC that changes over ten minutes.
func wanders(seed uint64) edit {
	rng, now := rand.New(rand.NewPCG(seed, 2)), 0.0
	return change(0, dayEnd, func(v d.Value) d.Value {
		now = 0.95*now + 0.05*math.Sqrt(1-0.95*0.95)*rng.NormFloat64()
		return by(now)(v)
	}, d.HC)
}

func jitters(size float64, channel d.Channel) edit {
	rng := rand.New(rand.NewPCG(3, 3))
	return change(0, dayEnd, func(v d.Value) d.Value { return by(size * rng.NormFloat64())(v) }, channel)
}

func swings(f float64, every d.Seconds, n int) edit {
	return func(r ideal.Record) {
		for i := range n {
			from := noon + d.Seconds(2*i)*every
			walls(from, from+every-1)(r, f)
		}
	}
}

// lastTest gives the difference between the walls in the cell's last test. In the ideal one it is 0.5 °F.
func lastTest(wallDifferenceF float64) edit {
	return func(r ideal.Record) { r.Settings.Before.WallDifferenceF = &wallDifferenceF }
}

// fallsAtNight peaks at 22 ppmC in hour 16, and ends at 20.
var fallsAtNight = follows(func(h float64) float64 { return min(sound(h), sound(16)-0.25*(h-16)) })

func TestASoundTestHasNoFinding(t *testing.T) {
	for name, e := range map[string]edit{
		"as it is":                     all(),
		"noisy":                        noisy(1),
		"an FID that wanders":          wanders(1),
		"to a tenth of a ppmC":         all(noisy(2), rounded(0.1, d.HC)),
		"a clean unit, to a tenth":     all(follows(func(h float64) float64 { return 2 + h/30 }), rounded(0.1, d.HC)),
		"a coarse barometer and gauge": all(jitters(0.001, d.Baro), rounded(0.01, d.Baro), rounded(0.1, d.DP)),
		"a cap that lets go":           spoiled(6, 25, shifted(3)),
		"a cap that vents in bursts":   follows(func(h float64) float64 { return 2 + h/2 + 3*math.Floor(min(h, 12)/2) }),
		"residue that dries":           follows(func(h float64) float64 { return 32 - 30*math.Exp(-h/4) }),
		"one wild row":                 change(noon, noon, by(-9), d.HC),
		"five hours with no FID":       change(hour(4), hour(9), missing, d.HC),
		"a zero that comes back":       spoiled(4, 9, shifted(-1.5)),
		"a gain that comes back":       spoiled(4, 20, func(v float64) float64 { return 1.2 * v }),
		"room air that goes away":      spoiled(4, 20, diluted(0.2)),
		"drift that a zero removes":    all(spoiled(9, 23.95, shifted(2)), foundAtEnd(2, 270)),
		"a storm":                      change(purgeAt, dayEnd, by(0.03), d.Baro),
		"a barometer's later step":     change(noon, dayEnd, by(-0.9), d.Baro),
		"on/off control of ± 0.7 °F":   swings(1.4, 300, 20),
		"five swings in four hours":    swings(1.6, 49*d.Minute, 4),
		"walls as in the last test":    lastTest(1.9),
		"a first span 4 % out":         gas(d.EventCalibration, d.HotSoakInitial, 0, 280.7),
		"a surface 4.9 °F over":        change(0, dayEnd, by(17.3), d.Surface), // in the last 3 hours the walls are at 67.4 °F
	} {
		if result := evaluate(evidenced(), e); result.Validity != d.Valid || len(result.Findings) > 0 || result.Suspected != "" {
			t.Errorf("%s: %s by %v, %+v", name, result.Validity, failed(result), result.Findings)
		}
	}
}

// The ideal diurnal gains 30 ppmC. Its first span is 1.13 days before its last, so 1.13 % of drift is ordinary.
func TestEachFindingSaysWhatIsAtStake(t *testing.T) {
	const limitPPMC = 1 / reportedPerPPMC
	earlierJump := func(r ideal.Record) { r.Settings.Before.SpanPct = -10 }
	for name, c := range map[string]struct {
		edit   edit
		id     d.RuleID
		status d.FindingStatus
		ppmC   float64
		words  string
	}{
		"15 % room air from hour 20": {spoiled(20, 25, diluted(0.15)), d.TraceFall, d.Noted, 30 - 25.5, "room air in the sample line"},
		"and from hour 4":            {spoiled(4, 25, diluted(0.15)), d.TraceFall, d.Noted, 30 - 25.5, "into the diurnal"},
		"nearly all room air":        {spoiled(20, 25, diluted(0.9)), d.TraceFall, d.Open, limitPPMC, "fell from 2"},
		"a door":                     {spoiled(23, 25, shifted(-1)), d.TraceFall, d.Noted, 29 / 27.75, "a door"},
		// From hour 16 it holds 19 ppmC above its start and loses 6 a day. It holds (160 + 152) ÷ 24 = 13 for the day.
		"a leak":            {fallsAtNight, d.Leak, d.Noted, 6.0 / 19 * 13, "fell slowly"},
		"an empty one":      {follows(func(h float64) float64 { return 2 + h/200 }), d.NoEmission, d.Open, limitPPMC, "was inside"},
		"a first reading":   {all(spoiled(0, 0.001, shifted(1)), reads(d.Initial, 3)), d.EndReadings, d.Noted, 1, "does not lie between"},
		"a last reading":    {all(proved, spoiled(23.999, 25, shifted(2))), d.EndReadings, d.Noted, 2, "does not lie between"},
		"fouled zero air":   {all(spoiled(23.999, 25, shifted(-8)), foundAtEnd(8, 270)), d.AsFound, d.Noted, 8 - 0.0113*300, "+8.00 ppmC"},
		"starved span gas":  {all(spoiled(23.999, 25, shifted(3)), foundAtEnd(0, 243)), d.AsFound, d.Open, (0.1 - 0.0113) * 33, "-10.0 %"},
		"a wrong bottle":    {gas(d.EventCalibration, d.HotSoakInitial, 0, 243), d.FirstSpan, d.Noted, 30 / 9.0, "-10.0 %"},
		"in an earlier run": {earlierJump, d.FirstSpan, d.Noted, 30 / 9.0, "-10.0 %"},
		"a barometer":       {change(purgeAt, dayEnd, by(-0.9), d.Baro), d.SensorOffset, d.Noted, 0.9 / 29.02 * 30, "-0.90 inHg"},
		// The air is 2 °F from where it was, and emission grows by 4 % with each.
		"a wall sensor":        {lastTest(-3.5), d.SensorOffset, d.Noted, 0.08 * 30, "+4.0 °F"},
		"a warm surface":       {change(0, dayEnd, by(17.6), d.Surface), d.SensorOffset, d.Open, 0, "the surface sensor"},
		"a frozen gauge":       {all(jitters(0.02, d.DP), change(noon, hour(13), to(0.5), d.DP)), d.StuckSensor, d.Open, 0, "the pressure sensor"},
		"one from the soak on": {all(jitters(0.02, d.DP), change(purgeAt, dayEnd, to(0.5), d.DP)), d.StuckSensor, d.Open, 0, "the pressure"},
		"a frozen surface":     {change(0, dayEnd, to(60), d.Surface), d.StuckSensor, d.Open, 0, "the surface sensor gave exactly 60"},
		"a frozen barometer": {all(jitters(0.002, d.Baro), change(purgeAt, hour(4), to(29.92), d.Baro)), d.StuckSensor, d.Noted,
			0.012 * 30, "the barometer"},
		"hunting": {swings(1.6, 48*d.Minute, 3), d.Hunting, d.Noted, 0, "from 12:00:00 into the diurnal"},
	} {
		result := evaluate(evidenced(), c.edit)
		got := result.Finding(c.id)
		if got == nil || got.Status != c.status || !strings.Contains(got.Detail, c.words) {
			t.Errorf("%s: %+v", name, result.Findings)
			continue
		}
		near(t, name, &got.AtStakeG, c.ppmC*reportedPerPPMC, (0.1*c.ppmC+0.02)*reportedPerPPMC)
		if result.Validity == d.Invalid || result.NeedsReview != (c.status == d.Open) || (result.Verdict == d.NoVerdict) != result.NeedsReview {
			t.Errorf("%s: %s by %v, verdict %s", name, result.ValidityWords(), failed(result), result.Verdict)
		}
		if c.id != d.NoEmission && *result.ReportedUncertaintyG < got.AtStakeG {
			t.Errorf("%s: the uncertainty of %g g leaves it out", name, *result.ReportedUncertaintyG)
		}
	}
}

// Room air from hour 20 leaves 0.741 g, and may hide 0.131 g more.
func TestAFindingIsOpenOnlyIfItCouldChangeTheVerdict(t *testing.T) {
	diluted := spoiled(20, 25, diluted(0.15))
	inHotSoak := all(change(2400, hotSoakEnd, by(-2), d.HC), reads(d.HotSoakFinal, 10))
	for name, c := range map[string]struct {
		edit edit
		want d.Verdict
	}{
		"it fails either way":        {all(diluted, limitOf(0.73)), d.Fail},
		"it may fail":                {all(diluted, limitOf(0.75)), d.NoVerdict},
		"it may just fail":           {all(diluted, limitOf(0.86)), d.NoVerdict},
		"it passes either way":       {all(diluted, limitOf(0.89)), d.Pass},
		"a leak that may hide 4.1":   {all(fallsAtNight, limitOf(0.55)), d.NoVerdict},
		"one that a check rules out": {all(fallsAtNight, proved, limitOf(0.55)), d.Pass},
		"in a hot soak":              {all(inHotSoak, limitOf(0.88)), d.Pass},
		"in one that counts, 1.108":  {all(inHotSoak, countHotSoak, limitOf(1.12)), d.NoVerdict},
	} {
		if result := evaluate(evidenced(), c.edit); result.Verdict != c.want || len(result.Findings) != 1 || result.Lost != nil {
			t.Errorf("%s: %s, %+v", name, result.Verdict, result.Findings)
		}
	}
}

func TestAReviewerAcceptsOrUpholdsAFinding(t *testing.T) {
	open := all(spoiled(20, 25, diluted(0.15)), limitOf(0.8))
	review := func(kind d.EventKind, id d.RuleID) edit {
		return add(d.Event{At: dayEnd + d.Hour, Kind: kind, Name: string(id), By: "Ana", Text: "a reason"})
	}
	for name, c := range map[string]struct {
		edit   edit
		status d.FindingStatus
		words  string
	}{
		"nobody has":        {all(), d.Open, "needs review"},
		"accepted":          {review(d.EventAccepted, d.TraceFall), d.Accepted, "valid by acceptance"},
		"by its earlier id": {review(d.EventAccepted, d.VerdictClear), d.Accepted, "valid by acceptance"},
		"upheld":            {review(d.EventUpheld, d.TraceFall), d.Upheld, "invalid"},
		"the later stands":  {all(review(d.EventAccepted, d.TraceFall), review(d.EventUpheld, d.TraceFall)), d.Upheld, "invalid"},
		"another one":       {review(d.EventAccepted, d.Leak), d.Open, "needs review"},
	} {
		result := evaluate(evidenced(), open, c.edit)
		got := result.Finding(d.TraceFall)
		if got.Status != c.status || result.ValidityWords() != c.words || (got.Review == nil) != (c.status == d.Open) {
			t.Errorf("%s: %s, %+v", name, result.ValidityWords(), got)
		}
	}
	r := evidenced()
	open(r)
	if r.CheckAcceptance(d.TraceFall) != nil || r.CheckUpholding(d.TraceFall) != nil {
		t.Error("a review of a finding was refused")
	}
	if refused(r.CheckAcceptance(d.Leak)) != "check" || refused(r.CheckUpholding(d.Pressure)) != "finding" {
		t.Error("a review of what was not found")
	}
}

func TestAFindingWarnsWhileTheTestRuns(t *testing.T) {
	leak := spoiled(4, 25, diluted(0.15))
	if got := evaluate(evidenced(), leak, runningAt(hour(4)-d.Minute)).Suspected; got != "" {
		t.Error("before it:", got)
	}
	result := evaluate(evidenced(), leak, runningAt(hour(4)+2*d.Minute))
	if !strings.Contains(result.Suspected, "room air") || result.Lost != nil {
		t.Fatal(result.Suspected, result.Lost)
	}
	near(t, "15 % of the limit", &result.Finding(d.TraceFall).AtStakeG, 0.15/0.85, 0.02)
}

// From hour 19 the FID is on a range with ten times the noise.
func TestAFallStandsClearOfTheNoise(t *testing.T) {
	for name, c := range map[string]struct {
		from d.Seconds
		rows int
		each float64
	}{
		"noise alone":             {},
		"on the quiet range":      {noon, 1, 1.8},
		"on the noisy range":      {hour(20), 1, 1.8},
		"in the last two minutes": {dayEnd - 90, 1, 1.8},
		"ajar for ten minutes":    {noon, 20, 0.4},
	} {
		for seed := range uint64(10) {
			r, rng := evidenced(), rand.New(rand.NewPCG(seed, 1))
			r.Change(hour(0), hour(19)-1, func(v d.Value) d.Value { return by(0.012 * rng.NormFloat64())(v) }, d.HC)
			r.Change(hour(19), dayEnd, func(v d.Value) d.Value { return by(0.12 * rng.NormFloat64())(v) }, d.HC)
			for row := range c.rows {
				r.Change(c.from+d.Seconds(30*row), dayEnd, by(-c.each), d.HC)
			}
			if result := evaluate(r); (result.Finding(d.TraceFall) != nil) != (c.rows > 0) {
				t.Errorf("%s, seed %d: %+v", name, seed, result.Findings)
			}
		}
	}
}

// balanced is a fixed volume whose inlet makes up exactly for an outlet of 1 scfm, and for the air's swelling.
func balanced() ideal.Record {
	r := fixed(evidenced())
	standardFt3 := func(row d.Sample, ahead d.Seconds) float64 {
		return 1588 * (68 + 459.67) / r.Settings.Target(row.Phase, min(d.Day, max(0, row.Elapsed+ahead))).Rankine()
	}
	for _, row := range r.Samples {
		n := len(row.Values)
		row.Values[n-2], row.Values[n-1] = 1, d.Measured(1+standardFt3(row, 30)-standardFt3(row, -30))
	}
	return r
}

// A standard cubic foot of 1 ppmC weighs 16.84 µg. From hour 12 the enclosure averages 24.5 ppmC.
func TestAFixedVolumesAirMustBalance(t *testing.T) {
	const perSCFM = 720 * 24.5 * 16.84e-6
	drawn := func(lpm float64) edit { return func(r ideal.Record) { r.Settings.Enclosure.SampleDrawLPM = &lpm } }
	wetCoil := all(change(hour(13), hour(15), by(0.3), d.InletFlow), change(hour(16), hour(18), by(-0.25), d.InletFlow))
	for name, c := range map[string]struct {
		edit  edit
		id    d.RuleID
		grams float64
	}{
		"sound":                     {all(), "", 0},
		"within the meters' 2 %":    {change(noon, dayEnd, by(0.015), d.OutletFlow), "", 0},
		"a draw that is stated":     {all(change(0, dayEnd, by(0.1), d.InletFlow), drawn(2.83)), "", 0},
		"a barometer out for a bit": {change(noon-d.Minute, noon+d.Minute, missing, d.Baro), "", 0},
		"a coil that gets wet":      {wetCoil, "", 0},
		"the outlet meter dies":     {change(noon, dayEnd, to(0), d.OutletFlow), d.AirBalance, (1 - 0.01) * perSCFM},
		"the inlet reads 0.5 over":  {change(noon, dayEnd, by(0.5), d.InletFlow), d.AirBalance, (0.5 - 0.026) * perSCFM},
		// The outlet carries 12 × 60 × 1.0 ÷ 1588 = 0.45 of the air away in twelve hours.
		"a zero that comes back": {spoiled(6, 18, shifted(-3)), d.TraceFall, 3 * 0.45 * gramsPerPPMC},
		"an FID that freezes":    {all(noisy(1), change(hour(6), hour(18), to(9.5), d.HC)), d.StuckSensor, 15 * 0.45 * gramsPerPPMC},
	} {
		result := evaluate(balanced(), c.edit)
		if (c.id == "") != (result.Findings == nil) || (c.id != "" && result.Finding(c.id) == nil) {
			t.Errorf("%s: %+v", name, result.Findings)
		} else if c.id != "" {
			near(t, name, &result.Finding(c.id).AtStakeG, 1.08*c.grams, 0.15*c.grams)
		}
	}
}

func TestACellsHistoryKeepsAJumpInItsSpanUntilPropaneProvesIt(t *testing.T) {
	found := func(pct float64) d.Summary {
		return d.Summary{Test: d.Diurnal, FIDFound: &d.AsFoundErrors{SpanPct: pct}}
	}
	proof := d.Summary{Test: d.Retention, Verdict: d.Pass, FIDFound: &d.AsFoundErrors{}}
	for name, c := range map[string]struct {
		runs []d.Summary
		want float64
	}{
		"ordinary drift":     {[]d.Summary{found(1), found(-3)}, 0},
		"a wrong bottle":     {[]d.Summary{found(-10), found(0.5)}, -10},
		"and the right one":  {[]d.Summary{found(-20), found(25)}, 0},
		"a retention check":  {[]d.Summary{found(-10), proof}, 0},
		"a jump after that":  {[]d.Summary{proof, found(8)}, 8},
		"one never adjusted": {[]d.Summary{{Test: d.Diurnal, Proved: true, FIDInSoftware: true, FIDFound: found(25).FIDFound}}, -20},
	} {
		near(t, name, new(d.BaselineOf(c.runs, d.TP902()).SpanPct), c.want, 1e-9)
	}
}

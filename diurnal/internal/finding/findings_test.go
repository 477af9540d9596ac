package finding_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	d "sheddaq/diurnal"
	"sheddaq/diurnal/internal/ideal"
)

// reportedPerPPMC includes the factor for E10. The ideal result is 0.8714 g, and its limit of 1 g is 34.4 ppmC.
const reportedPerPPMC = 1.08 * ideal.GramsPerPPMC

func rounded(step float64, channels ...d.Channel) ideal.Edit {
	return ideal.Change(0, ideal.DayEnd, func(v d.Value) d.Value { return d.Value(step * math.Round(float64(v)/step)) }, channels...)
}

// wanders adds noise of 0.05 ppmC that changes over ten minutes.
func wanders(seed uint64) ideal.Edit {
	rng, now := rand.New(rand.NewPCG(seed, 2)), 0.0
	return ideal.Change(0, ideal.DayEnd, func(v d.Value) d.Value {
		now = 0.95*now + 0.05*math.Sqrt(1-0.95*0.95)*rng.NormFloat64()
		return ideal.By(now)(v)
	}, d.HC)
}

func jitters(size float64, channel d.Channel) ideal.Edit {
	rng := rand.New(rand.NewPCG(3, 3))
	return ideal.Change(0, ideal.DayEnd, func(v d.Value) d.Value { return ideal.By(size * rng.NormFloat64())(v) }, channel)
}

func swings(f float64, every d.Seconds, n int) ideal.Edit {
	return func(r ideal.Record) {
		for i := range n {
			from := ideal.Noon + d.Seconds(2*i)*every
			ideal.Walls(from, from+every-1)(r, f)
		}
	}
}

// lastTest gives the difference between the walls in the cell's last test. In the ideal one it is 0.5 °F.
func lastTest(wallDifferenceF float64) ideal.Edit {
	return func(r ideal.Record) { r.Settings.Before.WallDifferenceF = &wallDifferenceF }
}

// fallsAtNight peaks at 22 ppmC in hour 16, and ends at 20.
var fallsAtNight = ideal.Follows(func(h float64) float64 { return min(ideal.Sound(h), ideal.Sound(16)-0.25*(h-16)) })

func TestASoundTestHasNoFinding(t *testing.T) {
	for name, e := range map[string]ideal.Edit{
		"as it is":                     ideal.All(),
		"noisy":                        ideal.Noisy(1),
		"an FID that wanders":          wanders(1),
		"to a tenth of a ppmC":         ideal.All(ideal.Noisy(2), rounded(0.1, d.HC)),
		"a clean unit, to a tenth":     ideal.All(ideal.Follows(func(h float64) float64 { return 2 + h/30 }), rounded(0.1, d.HC)),
		"a coarse barometer and gauge": ideal.All(jitters(0.001, d.Baro), rounded(0.01, d.Baro), rounded(0.1, d.DP)),
		"a cap that lets go":           ideal.Spoiled(6, 25, ideal.Shifted(3)),
		"a cap that vents in bursts":   ideal.Follows(func(h float64) float64 { return 2 + h/2 + 3*math.Floor(min(h, 12)/2) }),
		"residue that dries":           ideal.Follows(func(h float64) float64 { return 32 - 30*math.Exp(-h/4) }),
		"one wild row":                 ideal.Change(ideal.Noon, ideal.Noon, ideal.By(-9), d.HC),
		"five hours with no FID":       ideal.Change(ideal.Hour(4), ideal.Hour(9), ideal.Missing, d.HC),
		"a zero that comes back":       ideal.Spoiled(4, 9, ideal.Shifted(-1.5)),
		"a gain that comes back":       ideal.Spoiled(4, 20, func(v float64) float64 { return 1.2 * v }),
		"room air that goes away":      ideal.Spoiled(4, 20, ideal.Diluted(0.2)),
		"drift that a zero removes":    ideal.All(ideal.Spoiled(9, 23.95, ideal.Shifted(2)), ideal.FoundAtEnd(2, 270)),
		"a storm":                      ideal.Change(ideal.PurgeAt, ideal.DayEnd, ideal.By(0.03), d.Baro),
		"a barometer's later step":     ideal.Change(ideal.Noon, ideal.DayEnd, ideal.By(-0.9), d.Baro),
		"on/off control of ± 0.7 °F":   swings(1.4, 300, 20),
		"five swings in four hours":    swings(1.6, 49*d.Minute, 4),
		"walls as in the last test":    lastTest(1.9),
		"a first span 4 % out":         ideal.Gas(d.EventCalibration, d.HotSoakInitial, 0, 280.7),
		"a gauge at 0.9 inH2O":         ideal.All(ideal.Change(ideal.Noon, ideal.Hour(14), ideal.To(0.9), d.DP), jitters(0.02, d.DP)),
		"one at 1.5, then proved":      ideal.All(ideal.Proved, ideal.Change(ideal.Noon, ideal.Hour(14), ideal.To(1.5), d.DP), jitters(0.02, d.DP)),
		"a surface 4.9 °F over":        ideal.Change(0, ideal.DayEnd, ideal.By(17.3), d.Surface), // in the last 3 hours the walls are at 67.4 °F
	} {
		if result := ideal.Evaluate(ideal.Evidenced(), e); result.Validity != d.Valid || len(result.Findings) > 0 || result.Suspected != "" {
			t.Errorf("%s: %s by %v, %+v", name, result.Validity, ideal.Failed(result), result.Findings)
		}
	}
}

// The ideal diurnal gains 30 ppmC. Its first span is 1.13 days before its last, so 1.13 % of drift is ordinary.
func TestEachFindingSaysWhatIsAtStake(t *testing.T) {
	const limitPPMC = 1 / reportedPerPPMC
	earlierJump := func(r ideal.Record) { r.Settings.Before.SpanPct = -10 }
	for name, c := range map[string]struct {
		edit   ideal.Edit
		id     d.RuleID
		status d.FindingStatus
		ppmC   float64
		words  string
	}{
		"15 % room air from hour 20": {ideal.Spoiled(20, 25, ideal.Diluted(0.15)), d.TraceFall, d.Noted, 30 - 25.5, "room air in the sample line"},
		"and from hour 4":            {ideal.Spoiled(4, 25, ideal.Diluted(0.15)), d.TraceFall, d.Noted, 30 - 25.5, "into the diurnal"},
		"nearly all room air":        {ideal.Spoiled(20, 25, ideal.Diluted(0.9)), d.TraceFall, d.Open, limitPPMC, "fell from 2"},
		"a door":                     {ideal.Spoiled(23, 25, ideal.Shifted(-1)), d.TraceFall, d.Noted, 29 / 27.75, "a door"},
		// From hour 16 it holds 19 ppmC above its start and loses 6 a day. It holds (160 + 152) ÷ 24 = 13 for the day.
		"a leak":            {fallsAtNight, d.Leak, d.Noted, 6.0 / 19 * 13, "fell slowly"},
		"an empty one":      {ideal.Follows(func(h float64) float64 { return 2 + h/200 }), d.NoEmission, d.Open, limitPPMC, "was inside"},
		"a spill in one":    {ideal.Follows(func(h float64) float64 { return 2 + 15*math.Floor(h/18) }), d.NoEmission, d.Open, limitPPMC, "while it warmed"},
		"a first reading":   {ideal.All(ideal.Spoiled(0, 0.001, ideal.Shifted(1)), ideal.Reads(d.Initial, 3)), d.EndReadings, d.Noted, 1, "does not lie between"},
		"a last reading":    {ideal.All(ideal.Proved, ideal.Spoiled(23.999, 25, ideal.Shifted(2))), d.EndReadings, d.Noted, 2, "does not lie between"},
		"fouled zero air":   {ideal.All(ideal.Spoiled(23.999, 25, ideal.Shifted(-8)), ideal.FoundAtEnd(8, 270)), d.AsFound, d.Noted, 8 - 0.0113*300, "+8.00 ppmC"},
		"starved span gas":  {ideal.All(ideal.Spoiled(23.999, 25, ideal.Shifted(3)), ideal.FoundAtEnd(0, 243)), d.AsFound, d.Open, (0.1 - 0.0113) * 33, "-10.0 %"},
		"a wrong bottle":    {ideal.Gas(d.EventCalibration, d.HotSoakInitial, 0, 243), d.FirstSpan, d.Noted, 30 / 9.0, "-10.0 %"},
		"in an earlier run": {earlierJump, d.FirstSpan, d.Noted, 30 / 9.0, "-10.0 %"},
		"a barometer":       {ideal.Change(ideal.PurgeAt, ideal.DayEnd, ideal.By(-0.9), d.Baro), d.SensorOffset, d.Noted, 0.9 / 29.02 * 30, "-0.90 inHg"},
		// The air is 2 °F from where it was, and emission grows by 4 % with each.
		"a wall sensor":  {lastTest(-3.5), d.SensorOffset, d.Noted, 0.08 * 30, "+4.0 °F"},
		"a warm surface": {ideal.Change(0, ideal.DayEnd, ideal.By(17.6), d.Surface), d.SensorOffset, d.Open, 0, "the surface sensor"},
		"a bag that sticks": {ideal.All(ideal.Change(ideal.Noon, ideal.Hour(14), ideal.To(-1.1), d.DP), jitters(0.02, d.DP)),
			d.SensorOffset, d.Open, 0, "a free bag"},
		"a frozen gauge":       {ideal.All(jitters(0.02, d.DP), ideal.Change(ideal.Noon, ideal.Hour(13), ideal.To(0.5), d.DP)), d.StuckSensor, d.Open, 0, "the pressure sensor"},
		"one from the soak on": {ideal.All(jitters(0.02, d.DP), ideal.Change(ideal.PurgeAt, ideal.DayEnd, ideal.To(0.5), d.DP)), d.StuckSensor, d.Open, 0, "the pressure"},
		"a frozen surface":     {ideal.Change(0, ideal.DayEnd, ideal.To(60), d.Surface), d.StuckSensor, d.Open, 0, "the surface sensor gave exactly 60"},
		"a frozen barometer": {ideal.All(jitters(0.002, d.Baro), ideal.Change(ideal.PurgeAt, ideal.Hour(4), ideal.To(29.92), d.Baro)), d.StuckSensor, d.Noted,
			0.012 * 30, "the barometer"},
		"hunting": {swings(1.6, 48*d.Minute, 3), d.Hunting, d.Noted, 0, "from 12:00:00 into the diurnal"},
	} {
		result := ideal.Evaluate(ideal.Evidenced(), c.edit)
		got := result.Finding(c.id)
		if got == nil || got.Status != c.status || !strings.Contains(got.Detail, c.words) {
			t.Errorf("%s: %+v", name, result.Findings)
			continue
		}
		ideal.Near(t, name, &got.AtStakeG, c.ppmC*reportedPerPPMC, (0.1*c.ppmC+0.02)*reportedPerPPMC)
		if result.Validity == d.Invalid || result.NeedsReview != (c.status == d.Open) || (result.Verdict == d.NoVerdict) != result.NeedsReview {
			t.Errorf("%s: %s by %v, verdict %s", name, result.ValidityWords(), ideal.Failed(result), result.Verdict)
		}
		if c.id != d.NoEmission && *result.ReportedUncertaintyG < got.AtStakeG {
			t.Errorf("%s: the uncertainty of %g g leaves it out", name, *result.ReportedUncertaintyG)
		}
	}
}

// Room air from hour 20 leaves 0.741 g, and may hide 0.131 g more.
func TestAFindingIsOpenOnlyIfItCouldChangeTheVerdict(t *testing.T) {
	diluted := ideal.Spoiled(20, 25, ideal.Diluted(0.15))
	inHotSoak := ideal.All(ideal.Change(2400, ideal.HotSoakEnd, ideal.By(-2), d.HC), ideal.Reads(d.HotSoakFinal, 10))
	for name, c := range map[string]struct {
		edit ideal.Edit
		want d.Verdict
	}{
		"it fails either way":        {ideal.All(diluted, ideal.LimitOf(0.73)), d.Fail},
		"it may fail":                {ideal.All(diluted, ideal.LimitOf(0.75)), d.NoVerdict},
		"it may just fail":           {ideal.All(diluted, ideal.LimitOf(0.86)), d.NoVerdict},
		"it passes either way":       {ideal.All(diluted, ideal.LimitOf(0.89)), d.Pass},
		"a leak that may hide 4.1":   {ideal.All(fallsAtNight, ideal.LimitOf(0.55)), d.NoVerdict},
		"one that a check rules out": {ideal.All(fallsAtNight, ideal.Proved, ideal.LimitOf(0.55)), d.Pass},
		"in a hot soak":              {ideal.All(inHotSoak, ideal.LimitOf(0.88)), d.Pass},
		"in one that counts, 1.108":  {ideal.All(inHotSoak, ideal.CountHotSoak, ideal.LimitOf(1.12)), d.NoVerdict},
	} {
		if result := ideal.Evaluate(ideal.Evidenced(), c.edit); result.Verdict != c.want || len(result.Findings) != 1 || result.Lost != nil {
			t.Errorf("%s: %s, %+v", name, result.Verdict, result.Findings)
		}
	}
}

func TestAReviewerAcceptsOrUpholdsAFinding(t *testing.T) {
	open := ideal.All(ideal.Spoiled(20, 25, ideal.Diluted(0.15)), ideal.LimitOf(0.8))
	review := func(kind d.EventKind, id d.RuleID) ideal.Edit {
		return ideal.Add(d.Event{At: ideal.DayEnd + d.Hour, Kind: kind, Name: string(id), By: "Ana", Text: "a reason"})
	}
	for name, c := range map[string]struct {
		edit   ideal.Edit
		status d.FindingStatus
		words  string
	}{
		"nobody has":        {ideal.All(), d.Open, "needs review"},
		"accepted":          {review(d.EventAccepted, d.TraceFall), d.Accepted, "valid by acceptance"},
		"by its earlier id": {review(d.EventAccepted, d.VerdictClear), d.Accepted, "valid by acceptance"},
		"upheld":            {review(d.EventUpheld, d.TraceFall), d.Upheld, "invalid"},
		"the later stands":  {ideal.All(review(d.EventAccepted, d.TraceFall), review(d.EventUpheld, d.TraceFall)), d.Upheld, "invalid"},
		"another one":       {review(d.EventAccepted, d.Leak), d.Open, "needs review"},
	} {
		result := ideal.Evaluate(ideal.Evidenced(), open, c.edit)
		got := result.Finding(d.TraceFall)
		if got.Status != c.status || result.ValidityWords() != c.words || (got.Review == nil) != (c.status == d.Open) {
			t.Errorf("%s: %s, %+v", name, result.ValidityWords(), got)
		}
	}
	r := ideal.Evidenced()
	open(r)
	if r.CheckAcceptance(d.TraceFall) != nil || r.CheckUpholding(d.TraceFall) != nil {
		t.Error("a review of a finding was refused")
	}
	if ideal.Refused(r.CheckAcceptance(d.Leak)) != "check" || ideal.Refused(r.CheckUpholding(d.Pressure)) != "finding" {
		t.Error("a review of what was not found")
	}
}

func TestAFindingWarnsWhileTheTestRuns(t *testing.T) {
	leak := ideal.Spoiled(4, 25, ideal.Diluted(0.15))
	if got := ideal.Evaluate(ideal.Evidenced(), leak, ideal.RunningAt(ideal.Hour(4)-d.Minute)).Suspected; got != "" {
		t.Error("before it:", got)
	}
	result := ideal.Evaluate(ideal.Evidenced(), leak, ideal.RunningAt(ideal.Hour(4)+2*d.Minute))
	if !strings.Contains(result.Suspected, "room air") || result.Lost != nil {
		t.Fatal(result.Suspected, result.Lost)
	}
	ideal.Near(t, "15 % of the limit", &result.Finding(d.TraceFall).AtStakeG, 0.15/0.85, 0.02)
}

// From hour 19 the FID is on a range with ten times the noise.
func TestAFallStandsClearOfTheNoise(t *testing.T) {
	for name, c := range map[string]struct {
		from d.Seconds
		rows int
		each float64
	}{
		"noise alone":             {},
		"on the quiet range":      {ideal.Noon, 1, 1.8},
		"on the noisy range":      {ideal.Hour(20), 1, 1.8},
		"in the last two minutes": {ideal.DayEnd - 90, 1, 1.8},
		"ajar for ten minutes":    {ideal.Noon, 20, 0.4},
	} {
		for seed := range uint64(10) {
			r, rng := ideal.Evidenced(), rand.New(rand.NewPCG(seed, 1))
			r.Change(ideal.Hour(0), ideal.Hour(19)-1, func(v d.Value) d.Value { return ideal.By(0.012 * rng.NormFloat64())(v) }, d.HC)
			r.Change(ideal.Hour(19), ideal.DayEnd, func(v d.Value) d.Value { return ideal.By(0.12 * rng.NormFloat64())(v) }, d.HC)
			for row := range c.rows {
				r.Change(c.from+d.Seconds(30*row), ideal.DayEnd, ideal.By(-c.each), d.HC)
			}
			if result := ideal.Evaluate(r); (result.Finding(d.TraceFall) != nil) != (c.rows > 0) {
				t.Errorf("%s, seed %d: %+v", name, seed, result.Findings)
			}
		}
	}
}

// A standard cubic foot of 1 ppmC weighs 16.84 µg. From hour 12 the enclosure averages 24.5 ppmC.
func TestAFixedVolumesAirMustBalance(t *testing.T) {
	const perSCFM = 720 * 24.5 * 16.84e-6
	drawn := func(lpm float64) ideal.Edit {
		return func(r ideal.Record) { r.Settings.Enclosure.SampleDrawLPM = &lpm }
	}
	wetCoil := ideal.All(ideal.Change(ideal.Hour(13), ideal.Hour(15), ideal.By(0.3), d.InletFlow), ideal.Change(ideal.Hour(16), ideal.Hour(18), ideal.By(-0.25), d.InletFlow))
	for name, c := range map[string]struct {
		edit  ideal.Edit
		id    d.RuleID
		grams float64
	}{
		"sound":                     {ideal.All(), "", 0},
		"within the meters' 2 %":    {ideal.Change(ideal.Noon, ideal.DayEnd, ideal.By(0.015), d.OutletFlow), "", 0},
		"a draw that is stated":     {ideal.All(ideal.Change(0, ideal.DayEnd, ideal.By(0.1), d.InletFlow), drawn(2.83)), "", 0},
		"a barometer out for a bit": {ideal.Change(ideal.Noon-d.Minute, ideal.Noon+d.Minute, ideal.Missing, d.Baro), "", 0},
		"a coil that gets wet":      {wetCoil, "", 0},
		"the outlet meter dies":     {ideal.Change(ideal.Noon, ideal.DayEnd, ideal.To(0), d.OutletFlow), d.AirBalance, (1 - 0.01) * perSCFM},
		"the inlet reads 0.5 over":  {ideal.Change(ideal.Noon, ideal.DayEnd, ideal.By(0.5), d.InletFlow), d.AirBalance, (0.5 - 0.026) * perSCFM},
		// The outlet carries 12 × 60 × 1.0 ÷ 1588 = 0.45 of the air away in twelve hours.
		"a zero that comes back": {ideal.Spoiled(6, 18, ideal.Shifted(-3)), d.TraceFall, 3 * 0.45 * ideal.GramsPerPPMC},
		"an FID that freezes":    {ideal.All(ideal.Noisy(1), ideal.Change(ideal.Hour(6), ideal.Hour(18), ideal.To(9.5), d.HC)), d.StuckSensor, 15 * 0.45 * ideal.GramsPerPPMC},
	} {
		result := ideal.Evaluate(ideal.Balanced(), c.edit)
		if (c.id == "") != (result.Findings == nil) || (c.id != "" && result.Finding(c.id) == nil) {
			t.Errorf("%s: %+v", name, result.Findings)
		} else if c.id != "" {
			ideal.Near(t, name, &result.Finding(c.id).AtStakeG, 1.08*c.grams, 0.15*c.grams)
		}
	}
}

// The cap adds 1 ppmC at hour 3. At hour 12, room air takes 40 % of the 16 ppmC that the enclosure has gained.
func TestACapThatLetsGoDoesNotHideALaterFall(t *testing.T) {
	trace := ideal.Follows(func(h float64) float64 {
		ppmC := ideal.Sound(h) + min(1, math.Floor(h/3))
		if h >= 12 {
			return ideal.Diluted(0.4)(ppmC)
		}
		return ppmC
	})
	if result := ideal.Evaluate(ideal.Evidenced(), trace); result.Finding(d.TraceFall) == nil {
		t.Errorf("%+v", result.Findings)
	}
}

// Two ranges may differ by 1 % of the higher one's 300 ppmC. The record shows the change two minutes late.
func TestAFallAtAChangeOfRangeIsExplainedUpToADaysDrift(t *testing.T) {
	rangesUp := func(r ideal.Record) {
		r.Settings.Channels = append(r.Settings.Channels, d.OnRange)
		for i, row := range r.Samples {
			r.Samples[i].Values = append(row.Values, d.Value(1+min(1, math.Floor(float64(row.At/(ideal.Hour(20)+120))))))
		}
	}
	for fall, found := range map[float64]bool{2.5: false, 3.6: true} {
		result := ideal.Evaluate(ideal.Evidenced(), ideal.Spoiled(20, 25, ideal.Shifted(-fall)), rangesUp)
		if (result.Finding(d.TraceFall) != nil) != found {
			t.Errorf("a fall of %g ppmC: %+v", fall, result.Findings)
		}
	}
}

package interlock

import (
	"testing"
	"time"

	"sheddaq/diurnal"
)

// The limit is that of 40 CFR 86.133-96. The FID's ranges are 30 and 30,000 ppmC.
var limits = Limits{PPMC: 15000, LELPct: 25, BlindAfter: 30 * time.Minute}

// seen is the same air for so many scans.
type seen struct {
	scans int
	air   Air
}

func reads(scans int, ppmC diurnal.PPMC) seen {
	return seen{scans, Air{FID: FID{Sight: Measuring, PPMC: ppmC, Top: 30000}}}
}

func is(scans int, sight Sight) seen { return seen{scans, Air{FID: FID{Sight: sight, Top: 30000}}} }

func (s seen) held() seen {
	s.air.FID.Held, s.air.FID.CanRangeUp = 30, true
	return s
}

func (s seen) doubted() seen {
	s.air.FID.Sight = Lost
	return s
}

func (s seen) withTop(ppmC diurnal.PPMC) seen {
	s.air.FID.Top = ppmC
	return s
}

func (s seen) detector(sight Sight, lelPct float64) seen {
	s.air.Detector = Detector{Fitted: true, Sight: sight, LELPct: lelPct}
	return s
}

func watch(l Limits, story ...seen) *Vapor {
	v, at := NewVapor(l, 0), time.Duration(0)
	for _, s := range story {
		for range s.scans {
			at += time.Second
			s.air.At = at
			v.Watch(s.air)
		}
	}
	return v
}

type story = []seen

func TestWhatTripsAndWhatClears(t *testing.T) {
	calm, spill := reads(20, 10), reads(1, 15001)
	for name, c := range map[string]struct {
		story story
		want  Cause
	}{
		"the limit":                       {story{reads(10, 15000)}, Safe},
		"staying within 5 % of it":        {story{reads(11, 14250)}, OnTheBrink},
		"staying below that":              {story{reads(600, 14200)}, Safe},
		"over it":                         {story{spill}, OverLimit},
		"over it, from an unwell FID":     {story{spill.doubted()}, OverLimit},
		"one wild scan":                   {story{calm, is(1, OverRange), calm}, Safe},
		"over the top from the start":     {story{is(2, OverRange)}, PastTop},
		"over the top between lost polls": {story{is(1, OverRange), is(2, Lost), is(1, OverRange)}, PastTop},
		"over the top after a loss":       {story{calm, is(600, Lost), is(2, OverRange)}, PastTop},
		"over the top after span gas":     {story{calm, is(120, OffSample), is(2, OverRange)}, PastTop},
		"a held range that is freed":      {story{calm.held(), is(15, OverRange).held(), reads(60, 40)}, Safe},
		"one that is freed in a flush":    {story{is(120, OffSample), is(2, OverRange).held(), is(18, Flushing), reads(60, 40)}, Safe},
		"one that stays":                  {story{calm.held(), is(16, OverRange).held()}, StuckBelow},
		"lost in calm air":                {story{calm, is(3600, Lost)}, Safe},
		"lost after a slow rise":          {story{calm, reads(1, 59), is(60, Lost)}, Safe},
		"lost after a fast one":           {story{calm, reads(1, 60), is(6, Lost)}, LostRising},
		"a few polls lost in it":          {story{calm, reads(1, 60), is(5, Lost), reads(60, 60)}, Safe},
		"put on zero gas in it":           {story{calm, reads(1, 60), is(6, OffSample)}, LostRising},
		"frozen in it":                    {story{calm, reads(1, 200), reads(7, 400)}, LostRising},
		"an FID that updates slowly":      {story{calm, reads(10, 200), reads(60, 400)}, Safe},
		"lost once it has ended":          {story{calm, reads(20, 150), is(60, Lost)}, Safe},
		"lost over a held range":          {story{calm.held(), is(1, OverRange).held(), is(6, Lost)}, LostRising},
		"lost after that and a flush":     {story{is(2, OverRange).held(), is(18, Flushing), is(6, Lost)}, LostRising},
		"lost at half the limit":          {story{reads(20, 7500), is(6, Lost)}, LostNearTop},
		"lost at 85 % of the top range":   {story{reads(20, 255).withTop(300), is(6, Lost)}, LostNearTop},
		"lost below that":                 {story{reads(20, 250).withTop(300), is(60, Lost)}, Safe},
		"a rise that took ten seconds":    {story{calm, reads(9, 30), reads(1, 60), is(6, Lost)}, LostRising},
		"one that took eleven":            {story{calm, reads(10, 30), reads(1, 60), is(60, Lost)}, Safe},
		"lost 4 s after a rise":           {story{is(1, OverRange).held(), is(3, Flushing), is(6, Lost)}, LostRising},
		"and 5 s after":                   {story{is(1, OverRange).held(), reads(4, 40), is(60, Lost)}, Safe},
		"lost 4 s after the top":          {story{reads(20, 7500), reads(3, 7000), is(6, Lost)}, LostNearTop},
		"and 5 s after that":              {story{reads(20, 7500), reads(4, 7000), is(60, Lost)}, Safe},
		"frozen after two steps of 25":    {story{reads(1, 10), reads(1, 35), reads(7, 60)}, LostRising},
		"still after a step of 24":        {story{reads(1, 10), reads(1, 36), reads(60, 60)}, Safe},
		"or one before it":                {story{reads(1, 10), reads(1, 34), reads(60, 60)}, Safe},
		"a zero and span near the top":    {story{reads(20, 260).withTop(300), is(120, OffSample)}, Safe},

		"a detector under its limit": {story{calm.detector(Measuring, 24)}, Safe},
		"at it":                      {story{is(1, Lost).detector(Measuring, 25)}, GasDetected},
		"its contact":                {story{calm.detector(OverRange, 0)}, GasDetected},
		"lost in clean air":          {story{calm.detector(Measuring, 1), calm.detector(Lost, 0)}, Safe},
		"lost half way there":        {story{calm.detector(Measuring, 13), calm.detector(Lost, 0)}, DetectorLost},

		"a minute of safe air":            {story{spill, reads(61, 1400)}, Safe},
		"less than a minute":              {story{spill, reads(60, 1400)}, OverLimit},
		"air at a tenth of the limit":     {story{spill, reads(600, 1500)}, OverLimit},
		"no reading":                      {story{spill, is(3600, Lost)}, OverLimit},
		"an unwell FID's low number":      {story{spill, reads(600, 5).doubted()}, OverLimit},
		"a detector that finds it safe":   {story{spill, is(61, Lost).detector(Measuring, 2)}, Safe},
		"one at 40 % of its limit":        {story{spill, is(600, Lost).detector(Measuring, 10)}, OverLimit},
		"air at half of a low top range":  {story{spill, reads(600, 150).withTop(300)}, OverLimit},
		"air under that":                  {story{spill, reads(61, 149).withTop(300)}, Safe},
		"safe air, with no range known":   {story{spill, reads(61, 5).withTop(0)}, Safe},
		"a detector that is lost":         {story{spill, reads(600, 5).detector(Lost, 0)}, OverLimit},
		"an FID that contradicts the one": {story{spill, reads(600, 2000).detector(Measuring, 2)}, OverLimit},
	} {
		if v := watch(limits, c.story...); v.Cause() != c.want || (v.Tripped() && (v.AllowsHeat() || !v.Suspected())) {
			t.Errorf("%s: cause %d; want %d", name, v.Cause(), c.want)
		}
	}
}

func TestHeatNeedsASensorThatSeesTheAir(t *testing.T) {
	const blind = 30 * 60
	lenient := limits
	lenient.HeatWhileBlind = true
	for name, c := range map[string]struct {
		limits       Limits
		story        story
		blind, heats bool
	}{
		"a second short":       {limits, story{is(blind-1, Lost)}, false, true},
		"lost":                 {limits, story{is(blind, Lost)}, true, false},
		"left on zero gas":     {limits, story{is(blind, OffSample)}, true, false},
		"back":                 {limits, story{is(blind, Lost), reads(1, 5)}, false, true},
		"as the lab chose":     {lenient, story{is(blind, Lost)}, true, true},
		"with a detector":      {limits, story{is(blind, Lost).detector(Measuring, 0)}, true, true},
		"with one that failed": {limits, story{is(blind, Lost).detector(Lost, 0)}, true, false},
	} {
		if v := watch(c.limits, c.story...); v.Blind() != c.blind || v.AllowsHeat() != c.heats || v.Tripped() {
			t.Errorf("%s: blind %t, heat %t", name, v.Blind(), v.AllowsHeat())
		}
	}
}

func TestAPurgeMustBeSeenToWork(t *testing.T) {
	for name, c := range map[string]struct {
		story story
		fails bool
	}{
		"it falls":                   {story{reads(170, 20000), reads(170, 17000), reads(170, 15000)}, false},
		"it stands":                  {story{reads(181, 20000)}, true},
		"it rises":                   {story{reads(90, 16000), reads(91, 25000)}, true},
		"it rises, and then falls":   {story{reads(90, 16000), reads(60, 25000), reads(100, 22000)}, false},
		"it falls, and then stands":  {story{reads(60, 20000), reads(181, 9000)}, true},
		"it is out of sight":         {story{is(590, OverRange)}, false},
		"it stays out of sight":      {story{is(602, OverRange)}, true},
		"the detector sees it stand": {story{is(181, Lost).detector(Measuring, 40)}, true},
		"it is nearly out of time":   {story{reads(180, 20000)}, false},
		"it falls by just a tenth":   {story{reads(90, 30000), reads(91, 27000)}, true},
		"the detector sees it fall":  {story{is(170, Lost).detector(Measuring, 40), is(170, Lost).detector(Measuring, 35)}, false},
		"and stand at its reset":     {story{is(1, Lost).detector(Measuring, 40), is(181, Lost).detector(Measuring, 10)}, true},
		"the FID is the higher":      {story{reads(170, 20000).detector(Measuring, 20), reads(170, 17000).detector(Measuring, 20)}, false},
		"it falls to its reset":      {story{is(170, Lost).detector(Measuring, 40), is(170, Lost).detector(Measuring, 10)}, false},
		"the detector is the higher": {story{reads(170, 5000).detector(Measuring, 40), reads(170, 5000).detector(Measuring, 35)}, false},
		"nothing has tripped":        {story{reads(3600, 9000)}, false},
	} {
		if got := watch(limits, c.story...).PurgeFails(); got != c.fails {
			t.Errorf("%s: %t", name, got)
		}
	}
}

func TestARangeIsOutgrownAtOnceAndUntilTheAirFitsIt(t *testing.T) {
	tooSmall := func(v *Vapor, fullScale diurnal.PPMC) bool { return State{Outgrown: v.outgrown}.TooSmall(fullScale) }
	over := is(1, OverRange).held()
	if v := watch(limits, over); !tooSmall(v, 30) || tooSmall(v, 300) || tooSmall(v, 0) {
		t.Error("at once")
	}
	if !tooSmall(watch(limits, over, reads(60, 27)), 30) || tooSmall(watch(limits, over, reads(1, 26)), 30) {
		t.Error("later")
	}
}

func TestCalmAirIsNotSuspected(t *testing.T) {
	if v := watch(limits, reads(60, 10)); v.Suspected() || v.Rising() {
		t.Error("steady")
	}
	if v := watch(limits, reads(20, 10), reads(1, 60), is(5, Lost)); !v.Suspected() || v.Tripped() {
		t.Error("lost while it rose")
	}
}

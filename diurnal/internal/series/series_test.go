package series_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"sheddaq/diurnal/internal/series"
)

// day has a point every 30 s.
func day(value func(at float64) float64) (s series.Series) {
	for at := 0.0; at <= 86400; at += 30 {
		s = append(s, series.Point{At: at, Value: value(at)})
	}
	return s
}

func TestWhatAChannelLearnsOfItself(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	line := func(at float64) float64 { return 2 + at/3600 }
	noisy := day(func(at float64) float64 { return line(at) + 0.05*rng.NormFloat64() })
	coarse := day(func(at float64) float64 { return math.Round(10*line(at)) / 10 })
	wild := day(line)
	wild[100].Value = 900
	for name, c := range map[string]struct{ got, want, within float64 }{
		"noise beside a trend":     {noisy.Noise(1), 0.05, 0.01},
		"no noise":                 {day(line).Noise(1), 0, 1e-9},
		"steps of 0.1":             {coarse.Resolution(), 0.1, 1e-9},
		"too few steps to tell":    {coarse.Between(0, 1800).Resolution(), 0, 0},
		"a slope with a wild row":  {wild.Slope() * 3600, 1, 1e-9},
		"a level with a wild row":  {wild.Between(2940, 3090).Level(), line(3030), 1e-9},
		"a wild row, smoothed":     {wild.Smooth().Spread(), 24, 1e-9},
		"a triangle of 24 by 24 h": {day(line).Area(2) / 3600, 288, 1e-6},
		"the end is left out":      {float64(len(wild.Between(30, 120))), 3, 0},
		"nothing":                  {series.Series{}.Spread() + series.Series{}.Slope() + series.Series{}.Noise(1), 0, 0},
	} {
		if !(math.Abs(c.got-c.want) <= c.within) {
			t.Errorf("%s: %g; want %g", name, c.got, c.want)
		}
	}
}

func TestFlatsAreStretchesOfOneValue(t *testing.T) {
	s := day(func(at float64) float64 { return at - min(max(at-3000, 0), 600) })
	if flats := s.Flats(600); len(flats) != 1 || flats[0][0].At != 3000 || len(flats[0]) != 21 {
		t.Errorf("ten minutes: %v", flats)
	}
	if flats := s.Flats(601); flats != nil {
		t.Errorf("longer: %v", flats)
	}
}

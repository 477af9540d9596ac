package series

import (
	"math"
	"slices"
	"sort"

	"sheddaq/diurnal/internal/input"
)

// Point is a good value, at a time in seconds.
type Point struct{ At, Value float64 }

// Series is in the order of time. A gap in it is a time with no good value.
type Series []Point

// Index returns the index of the first point at or after a time, or len(s) if there is none.
func (s Series) Index(at float64) int {
	return sort.Search(len(s), func(i int) bool { return s[i].At >= at })
}

// Between returns the points with from <= At < to.
func (s Series) Between(from, to float64) Series { return s[s.Index(from):s.Index(max(from, to))] }

// Last is the last point. There must be one.
func (s Series) Last() Point { return s[len(s)-1] }

// median sorts the values. It is NaN if there are none.
func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// Level is the median value. It is NaN for an empty series.
func (s Series) Level() float64 {
	values := make([]float64, len(s))
	for i, p := range s {
		values[i] = p.Value
	}
	return median(values)
}

// Slope is the median change per second, so a step or an outlier does not affect it. It is 0 for too few points.
func (s Series) Slope() float64 {
	lag := max(1, len(s)/4)
	var slopes []float64
	for i := lag; i < len(s); i++ {
		slopes = append(slopes, (s[i].Value-s[i-lag].Value)/(s[i].At-s[i-lag].At))
	}
	if len(slopes) == 0 {
		return 0
	}
	return median(slopes)
}

// Area is the time integral of the values above a base.
func (s Series) Area(base float64) (sum float64) {
	for i := 1; i < len(s); i++ {
		sum += max(0, (s[i-1].Value+s[i].Value)/2-base) * (s[i].At - s[i-1].At)
	}
	return sum
}

// Smooth replaces each inner value with the median of three, which takes out a wild row and leaves a step as it is.
func (s Series) Smooth() Series {
	smooth := slices.Clone(s)
	for i := 1; i < len(s)-1; i++ {
		low, middle, high := s[i-1].Value, s[i].Value, s[i+1].Value
		if low > high {
			low, high = high, low
		}
		if middle < low {
			smooth[i].Value = low
		} else if middle > high {
			smooth[i].Value = high
		}
	}
	return smooth
}

// Noise is the standard deviation of a value, as it shows between points that are lag apart. A long lag includes the
// channel's wander. It goes by second differences, which are blind to a trend.
func (s Series) Noise(lag int) float64 {
	// For normal noise, a second difference has √6 = 2.449 times the standard deviation, and its median size is 0.6745 of that.
	const perDeviation, samples = 0.6745 * 2.449, 100
	bends := make([]float64, 0, samples+1)
	for i := 2 * lag; i < len(s); i += 1 + len(s)/samples {
		bends = append(bends, math.Abs(s[i].Value-2*s[i-lag].Value+s[i-2*lag].Value))
	}
	if len(bends) == 0 {
		return 0
	}
	return median(bends) / perDeviation
}

// Flats returns each stretch of exactly one value that lasts for least seconds or more.
func (s Series) Flats(least float64) (flats []Series) {
	for from, to := 0, 1; to <= len(s); to++ {
		if to < len(s) && s[to].Value == s[from].Value {
			continue
		}
		if s[to-1].At-s[from].At >= least {
			flats = append(flats, s[from:to])
		}
		from = to
	}
	return flats
}

// Spread is the highest value minus the lowest, or 0.
func (s Series) Spread() float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range s {
		low, high = min(low, p.Value), max(high, p.Value)
	}
	return max(0, high-low)
}

// Resolution estimates the size of the channel's last digit from the changes between points. It ignores the smallest
// tenth of the changes, since a point that is a mean has more digits. It is 0 if there are too few changes.
func (s Series) Resolution() float64 {
	const leastChanges, samples = 10, 200
	steps := make([]float64, 0, samples)
	for i := 1; i < len(s); i++ {
		if step := math.Abs(s[i].Value - s[i-1].Value); step > 0 {
			steps = append(steps, step)
			i += len(s) / samples
		}
	}
	if len(steps) < leastChanges {
		return 0
	}
	slices.Sort(steps)
	return steps[len(steps)/10]
}

// Values has the good values of some rows. Rows that are under 15 s apart, as a log's may be, are thinned to one in 30 s.
func Values(rows []input.Row, column input.Column) Series {
	s := make(Series, 0, len(rows))
	for i := range rows {
		tooSoon := i > 0 && i < len(rows)-1 && len(s) > 0 && rows[i].At-rows[i-1].At < 15 && rows[i+1].At-rows[i].At < 15 &&
			float64(rows[i].At)-s.Last().At < 30
		if v := column(&rows[i]); v.Good() && !tooSoon {
			s = append(s, Point{At: float64(rows[i].At), Value: float64(v)})
		}
	}
	return s
}

package instruments

import (
	"fmt"
	"math"
)

// confirmingDriver wraps a protocol that has no checksum, where a corrupted digit still makes a number. It accepts a
// value that jumps only if an immediate second reading agrees.
type confirmingDriver struct {
	driver
	last, first []Reading
	// unitlessMeasures is set if a number with no unit is a measurement, rather than a state or a setting.
	unitlessMeasures bool
}

func confirmed(d driver, points int) driver {
	_, isText := d.(*textDriver)
	return &confirmingDriver{d, make([]Reading, points), make([]Reading, points), isText}
}

// claim is the value that a reading asserts, if any. Over range and a suspect value count, because they can trip an
// interlock and so need confirming too.
func claim(r *Reading) (value float64, made bool) {
	switch {
	case r.Quality == Good:
		return r.Value, true
	case r.OverRange():
		return math.Inf(1), true
	}
	return r.Doubted, r.Doubted != 0
}

// jumped reports whether a reading differs from an earlier one by more than is plausible in one second.
func (c *confirmingDriver) jumped(earlier, r *Reading) bool {
	a, known := claim(earlier)
	b, made := claim(r)
	switch {
	case !made:
		return false
	case !known || (earlier.Quality == Good) != (r.Quality == Good) || earlier.Unit != r.Unit:
		return true
	case a == b:
		return false
	}
	size := min(math.Abs(a), math.Abs(b))
	allowed := 0.0 // states and settings
	switch measures[r.Unit].base {
	case DegF:
		allowed = 0.3
	case PPMC:
		allowed = 0.5 + 0.2*size
	case "Pa":
		allowed = max(0.001*size, 10/measures[r.Unit].factor)
	case Milliamp, Volt, SCFM, Percent:
		allowed = 0.01 + 0.02*size
	case "":
		if c.unitlessMeasures {
			allowed = 0.01 + 0.02*size
		}
	}
	return math.Abs(a-b) > allowed
}

func (c *confirmingDriver) poll(readings []Reading) error {
	err := c.driver.poll(readings)
	again := false
	for i := range readings {
		again = again || c.jumped(&c.last[i], &readings[i])
	}
	if again && hasReadings(err) {
		copy(c.first, readings)
		err = c.driver.poll(readings)
		for i, r := range readings {
			if c.jumped(&c.first[i], &r) && c.jumped(&c.last[i], &r) {
				one, _ := claim(&c.first[i])
				two, _ := claim(&r)
				readings[i] = Missing(Fault, fmt.Sprintf("two readings in a row disagree (%g and %g); look for noise on the line", one, two))
				readings[i].Unit = r.Unit
			}
		}
	}
	if hasReadings(err) {
		copy(c.last, readings)
	}
	return err
}

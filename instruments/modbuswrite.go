package instruments

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"sheddaq/instruments/internal/mbus"
)

// floatReadBack is how far a controller may round a set point that it was sent as a float.
const floatReadBack = 0.051

func (m *modbusDriver) write(index int, value float64, unit Unit) error {
	p := &m.points[index]
	p.Point = p.AsOutput()
	if err := m.prepare(p, value, unit); err != nil {
		return err
	}
	s, _ := m.scaling(p)
	converted, ok := Convert(value, unit, s.unit)
	if !ok {
		return fmt.Errorf("the point is in %q and cannot take %q; give it a unit", s.unit, unit)
	}
	raw := (converted - s.offset) / s.scale
	if p.Invert {
		raw = 1 - raw
	}
	var now words
	if p.Bit != nil { // read the register first, to keep its other bits
		if err := m.unit.Read(p.Table.function(), uint16(*p.Address), now[:1]); err != nil {
			return err
		}
	}
	pattern, fits := p.patternOf(raw, p.pattern(now))
	if !fits {
		return fmt.Errorf("%g %s does not fit in an %s", value, unit, p.Type)
	}
	w := p.wordsOf(pattern)
	back, err := m.store(p.Table, *p.Address, w[:p.Type.words()], p.Write.Multiple)
	sent, got := p.number(pattern), p.number(p.pattern(back))
	if rounded := p.Type.isFloat() && math.Abs(got-sent) <= floatReadBack; err == nil && got != sent && !rounded {
		err = fmt.Errorf("wrote %.6g but read back %.6g; %w", sent, got, ErrNotShown)
	}
	m.setUp = err == nil
	return err
}

// AsOutput is the point as it is written and read back. A bool in a register is its lowest bit, unless it names
// another, so that no write changes the rest.
func (p Point) AsOutput() Point {
	if p.Type == Bool && p.Table == Holding && p.Bit == nil {
		p.Bit = new(0)
	}
	return p
}

// prepare refuses a write if the device may not match its profile. Otherwise it applies the profile's setup.
func (m *modbusDriver) prepare(p *plannedPoint, value float64, unit Unit) error {
	if m.untilSettings == 0 {
		if err := m.poll(make([]Reading, len(m.points))); !hasReadings(err) {
			return err
		}
	}
	if _, problem := m.scaling(p); problem.Quality != "" {
		return errors.New("nothing was written: " + problem.Reason)
	}
	if m.guard >= 0 {
		if r := m.reading(&m.points[m.guard]); !r.Good() && !m.mayLower(p, value, unit) {
			return fmt.Errorf("nothing was written, because point %s is not good: %s", m.config.Guard, r.Reason)
		}
	}
	if m.setUp {
		return nil
	}
	return m.applySetup(p.Write.Multiple)
}

func (m *modbusDriver) applySetup(multiple bool) error {
	for _, name := range slices.Sorted(maps.Keys(m.config.Setup)) {
		c := m.config.Setup[name]
		switch word, err := m.establish(c, multiple); {
		case c.Optional && absent(err):
		case err != nil:
			return fmt.Errorf("setup %s: %w", name, err)
		case !c.holds(word) && c.Write != nil:
			return fmt.Errorf("%w of setup %s: %s (%s %d is %d)", ErrRefused, name, c.Means, c.Table, *c.Address, word)
		case !c.holds(word):
			return fmt.Errorf("nothing was written: %s (%s %d is %d)", c.Means, c.Table, *c.Address, word)
		}
	}
	return nil
}

// slowToShow is how long a device may take to show a setting that it was sent.
const slowToShow = 250 * time.Millisecond

// establish writes a setup condition's bits unless the condition already holds. It returns the register's final value.
func (m *modbusDriver) establish(c Condition, multiple bool) (uint16, error) {
	var w words
	read := func() error { return m.unit.Read(c.Table.function(), uint16(*c.Address), w[:1]) }
	err := read()
	if err != nil || c.holds(w[0]) || c.Write == nil {
		return w[0], err
	}
	mask := uint16(cmp.Or(c.Mask, 0xFFFF))
	w, err = m.store(c.Table, *c.Address, []uint16{w[0]&^mask | uint16(*c.Write)&mask}, multiple)
	if err == nil && !c.holds(w[0]) {
		m.clock.Sleep(slowToShow)
		err = read()
	}
	return w[0], err
}

// mayLower reports whether a write lowers the set point of a device whose guard was good earlier. Such a write is allowed
// after the device loses its sensor, because an interlock must still be able to stop the heat.
func (m *modbusDriver) mayLower(p *plannedPoint, value float64, unit Unit) bool {
	now := m.reading(p)
	held, ok := Convert(now.Value, now.Unit, unit)
	return m.proven && ok && value < held
}

// store writes and then reads back: on an echoing line, a write to a dead device seems to succeed.
func (m *modbusDriver) store(table Table, address int, w []uint16, multiple bool) (back words, err error) {
	err = m.unit.Write(table == Coil, uint16(address), w, multiple)
	if code, ok := errors.AsType[mbus.Exception](err); ok && code.Lasting() {
		return back, fmt.Errorf("%w: %w", ErrRefused, err)
	} else if err == nil {
		err = m.unit.Read(table.function(), uint16(address), back[:len(w)])
	}
	return back, err
}

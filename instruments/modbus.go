package instruments

import (
	"fmt"
	"math"
	"slices"

	"sheddaq/instruments/internal/mbus"
)

// settingsEvery is how many polls pass between readings of a device's own settings.
const settingsEvery = 30

// modbusDriver reads and writes any Modbus device, from its profile.
type modbusDriver struct {
	config *DeviceConfig
	unit   mbus.Unit
	clock  Clock
	points []plannedPoint
	blocks []*block
	guard  int // index of the guard point, or −1

	heard         *slot // the latest slot that was read successfully
	untilSettings int
	setUp         bool // the profile's setup is known to hold
	proven        bool // the guard has been good since the device last fell silent
}

func newModbusDriver(config *DeviceConfig, names []string, bus *mbus.Bus, clock Clock) *modbusDriver {
	m := &modbusDriver{config: config, unit: bus.Unit(byte(*config.UnitID)), clock: clock}
	m.points, m.blocks = plan(config, names)
	m.guard = slices.Index(names, config.Guard)
	return m
}

func (m *modbusDriver) poll(readings []Reading) error {
	settingsDue := m.untilSettings == 0
	if settingsDue {
		m.untilSettings, m.setUp = settingsEvery, false
	}
	m.untilSettings--
	for i := 0; i < len(m.blocks); i++ {
		b := m.blocks[i]
		if !settingsDue && !b.due() {
			continue
		}
		if settingsDue && !b.slots[0].optional {
			b.unsplittable = false // a refused block gets another try at splitting
		}
		parts, err := m.fetch(b)
		switch {
		case !answered(err):
			m.untilSettings, m.proven = 0, false // it may come back as another device
			return err
		case parts != nil:
			m.blocks = slices.Replace(m.blocks, i, i+1, parts...)
			i += len(parts) - 1
		}
	}
	for i := range m.points {
		readings[i] = m.reading(&m.points[i])
	}
	m.proven = m.proven || (m.guard >= 0 && readings[m.guard].Good())
	for _, b := range m.blocks {
		s := b.slots[0]
		if s.err != nil && !s.excused() {
			return refusal{s.fault()}
		}
	}
	return nil
}

func (m *modbusDriver) reading(p *plannedPoint) Reading {
	if p.value.err != nil {
		return p.value.problem()
	}
	s, r := m.scaling(p)
	if r.Quality == "" { // the scaling is known
		r = p.decode(p.value.words, s)
	}
	for i := range p.checks {
		c := &p.checks[i]
		switch {
		case c.at.excused():
		case c.at.err != nil:
			r = r.withFault(c.at.problem().Reason)
		case !c.holds(c.at.word()):
			r = r.withFault(fmt.Sprintf("%s (%s %d is %d)", c.Means, c.Table, *c.Address, c.at.word()))
		}
		c.at.watched = c.at.watched || !r.Good()
	}
	r.Unit = s.unit
	r.words, r.wordCount = p.value.words, uint8(p.value.count)
	r.RawCount = copy(r.Raw[:], r.Words())
	if !p.Type.isFloat() {
		r.step = s.scale
	}
	return r
}

// scaling returns the point's scale and unit as the device now has them. If they are unknown, problem says why.
func (m *modbusDriver) scaling(p *plannedPoint) (s scaling, problem Reading) {
	s = scaling{p.Scale, p.Offset, p.Unit}
	for _, at := range [...]*slot{p.rangeCode, p.decimals, p.unitCode} {
		if at != nil && at.err != nil {
			return s, at.problem()
		}
	}
	unknown := func(what string, at *slot) Reading {
		return Missing(Fault, fmt.Sprintf("%s code %#x at holding %d is not in the profile", what, at.word(), at.address))
	}
	if p.rangeCode != nil {
		r, ok := m.config.Ranges[int(p.rangeCode.word())]
		if !ok {
			return s, unknown("range", p.rangeCode)
		}
		s = scaling{(r.High - r.Low) / 65535, r.Low, r.Unit}
	}
	if p.decimals != nil {
		if p.decimals.word() > 4 {
			return s, unknown("decimals", p.decimals)
		}
		s.scale /= math.Pow10(int(p.decimals.word()))
	}
	if p.unitCode != nil {
		s.unit = m.config.Units[int(p.unitCode.word())]
		if s.unit == "" {
			return s, unknown("unit", p.unitCode)
		}
	}
	return s, Reading{}
}

// traffic is the bytes and requests of one ordinary poll, in RTU framing.
func (m *modbusDriver) traffic() (requests, bytes int) {
	for _, b := range m.blocks {
		size := 2 * len(b.words)
		if b.slots[0].table.holdsBits() {
			size = (len(b.words) + 7) / 8
		}
		if !b.slots[0].slow {
			requests, bytes = requests+1, bytes+8+5+size
		}
	}
	return requests, bytes
}

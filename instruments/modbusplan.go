package instruments

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"sheddaq/instruments/internal/mbus"
)

func (t Table) function() byte {
	switch t {
	case Coil:
		return mbus.ReadCoils
	case Discrete:
		return mbus.ReadDiscrete
	case Input:
		return mbus.ReadInput
	default:
		return mbus.ReadHolding
	}
}

// maxBlock is well under the protocol's 125, because small devices refuse long reads.
const maxBlock = 32

// slot is a run of registers that a point depends on, with its last answer.
type slot struct {
	point          string
	table          Table
	address, count int
	slow           bool // a setting: read after a failure and now and then, not on every scan
	optional       bool

	words   words
	err     error
	watched bool // the point that it checks is not good, so it is read on every scan
}

func (s *slot) word() uint16 { return s.words[0] }
func (s *slot) end() int     { return s.address + s.count }

// class orders the slots. Only slots of one class can share a request.
func (s *slot) class() int {
	class := int(s.table.function())
	if s.optional {
		class += 8
	}
	if !s.slow {
		class += 16 // settings come first, so that a value is never read without them
	}
	return class
}

// fault names the point whose registers could not be read.
func (s *slot) fault() error {
	return fmt.Errorf("point %s, %s %d: %w", s.point, s.table, s.address, s.err)
}

func (s *slot) problem() Reading { return Missing(Fault, s.fault().Error()) }

// excused reports whether the slot is an optional register that the device lacks.
func (s *slot) excused() bool { return s.optional && absent(s.err) }

// plannedPoint is a point with the slots of all the registers that it depends on.
type plannedPoint struct {
	Point
	value, rangeCode, decimals, unitCode *slot
	checks                               []plannedCheck
}

type plannedCheck struct {
	Condition
	at *slot
}

// plan works out the fewest requests for the points. It merges only registers that touch, since a gap may
// hold one that the device refuses, and it never ends a request inside a value.
func plan(config *DeviceConfig, names []string) ([]plannedPoint, []*block) {
	var slots []*slot
	planned := make([]plannedPoint, len(names))
	for i, name := range names {
		want := func(s slot) *slot {
			s.point = name
			slots = append(slots, &s)
			return &s
		}
		setting := func(address *int) *slot {
			if address == nil {
				return nil
			}
			return want(slot{table: Holding, address: *address, count: 1, slow: true})
		}
		p := config.Points[name]
		planned[i] = plannedPoint{Point: p, value: want(slot{table: p.Table, address: *p.Address, count: p.Type.words()}),
			rangeCode: setting(p.RangeAt), decimals: setting(p.DecimalsAt), unitCode: setting(p.UnitAt)}
		for _, name := range slices.Sorted(maps.Keys(p.Checks)) {
			c := p.Checks[name]
			at := want(slot{table: c.Table, address: *c.Address, count: 1, slow: c.Slow, optional: c.Optional})
			planned[i].checks = append(planned[i].checks, plannedCheck{c, at})
		}
	}

	slices.SortStableFunc(slots, func(a, b *slot) int {
		return cmp.Or(a.class()-b.class(), a.address-b.address, a.count-b.count)
	})
	var blocks []*block
	for len(slots) > 0 {
		first, n := slots[0], 1
		for end := first.end(); n < len(slots); n++ {
			s := slots[n]
			if s.class() != first.class() || s.address > end || s.end()-first.address > maxBlock {
				break
			}
			end = max(end, s.end())
		}
		blocks, slots = append(blocks, newBlock(slots[:n])), slots[n:]
	}
	return planned, blocks
}

package instruments

import (
	"errors"
	"slices"

	"sheddaq/instruments/internal/mbus"
	"sheddaq/instruments/internal/wire"
)

// block is one read request. Its slots are of one class, in the order of their addresses.
type block struct {
	slots []*slot
	words []uint16
	// silences counts the requests that got no reply, until the first one does. Then it is −1.
	silences int
	// unsplittable is set once splitting the block has been tried and did not help.
	unsplittable bool
}

func newBlock(slots []*slot) *block {
	end := 0
	for _, s := range slots {
		end = max(end, s.end())
	}
	return &block{slots: slots, words: make([]uint16, end-slots[0].address)}
}

// errIgnored stands for the exception that a device should have sent.
var errIgnored = errors.New("the device answers other requests, but not this one; check the point's `table` and `address`")

func absent(err error) bool {
	refusal, ok := errors.AsType[mbus.Exception](err)
	return (ok && refusal.Absent()) || errors.Is(err, errIgnored)
}

// answered reports whether the device itself replied, if only to refuse.
func answered(err error) bool {
	code, refused := errors.AsType[mbus.Exception](err)
	return err == nil || (refused && code != 10 && code != 11) || errors.Is(err, errIgnored)
}

// due reports whether an ordinary poll reads the block.
func (b *block) due() bool {
	switch first := b.slots[0]; {
	case first.excused(), errors.Is(first.err, errIgnored):
		return false
	case first.slow && first.err == nil:
		return slices.ContainsFunc(b.slots, func(s *slot) bool { return s.watched })
	}
	return true
}

func (b *block) read(unit mbus.Unit) error {
	first := b.slots[0]
	err := unit.Read(first.table.function(), uint16(first.address), b.words)
	if answered(err) {
		b.silences = -1
	} else if b.silences >= 0 && errors.Is(err, wire.ErrNoReply) {
		b.silences++
	}
	for _, s := range b.slots {
		s.err, s.watched = err, false
		copy(s.words[:s.count], b.words[s.address-first.address:])
	}
	return err
}

// silencesBeforeProbe is how many times a request that has never been answered is sent, before another request tests
// whether the device is alive.
const silencesBeforeProbe = 3

// fetch reads a block. If the device refuses it, fetch returns smaller blocks to use from then on, so that one wrong
// address or a limit on the length does not lose the other points.
func (m *modbusDriver) fetch(b *block) (parts []*block, err error) {
	err = b.read(m.unit)
	if b.silences >= silencesBeforeProbe && m.answersAnother(b) {
		err = b.ignored()
	}
	code, _ := errors.AsType[mbus.Exception](err)
	switch {
	case err == nil:
		b.unsplittable, m.heard = false, b.slots[0]
	case b.unsplittable:
	case errors.Is(err, errIgnored), code >= 2 && code <= 4 && errors.Is(b.read(m.unit), err):
		return m.split(b)
	}
	return nil, b.slots[0].err
}

func (b *block) ignored() error {
	for _, s := range b.slots {
		s.err = errIgnored
	}
	return errIgnored
}

// answersAnother reports whether the device is alive and ignores this block: it answers another request both before and
// after one more try of the block.
func (m *modbusDriver) answersAnother(b *block) bool {
	if b.silences%silencesBeforeProbe != 0 && m.heard == nil {
		return false // if the device is dead, each try delays the rest of the bus by a timeout
	}
	other := m.heard
	if other == nil {
		all := slices.Concat(b.slots, m.blocks[len(m.blocks)-1].slots)
		other = all[(b.silences/silencesBeforeProbe-1)*max(1, len(all)-1)%len(all)]
	}
	var w words
	alive := func() bool {
		return answered(m.unit.Read(other.table.function(), uint16(other.address), w[:other.count]))
	}
	return alive() && !answered(b.read(m.unit)) && alive()
}

func (m *modbusDriver) split(b *block) (parts []*block, err error) {
	first, last := b.slots[0], b.slots[len(b.slots)-1]
	b.unsplittable = true
	if first.address == last.address && first.count == last.count {
		return nil, first.err
	}
	half := len(b.slots) / 2
	for _, slots := range [][]*slot{b.slots[:half], b.slots[half:]} {
		part := newBlock(slots)
		if b.silences > 0 {
			part.silences = silencesBeforeProbe - 1
		}
		smaller, err := m.fetch(part)
		if !answered(err) {
			b.unsplittable = false
			return nil, err
		} else if smaller == nil {
			smaller = []*block{part}
		}
		parts = append(parts, smaller...)
	}
	if !slices.ContainsFunc(b.slots, func(s *slot) bool { return s.err == nil }) {
		return nil, first.err
	}
	return parts, nil
}

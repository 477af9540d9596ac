package control

import (
	"math"
	"math/rand/v2"

	"sheddaq/configs"
	"sheddaq/daq/internal/signal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// plant is an enclosure with its controller, in °F and seconds.
type plant struct {
	lag, dead, offset float64
	// These are multiples of the usual power: 97 °F an hour of heat, and 65 of cold.
	heater, chiller float64
	// exchanger is how far the surface is from the air for each °F a second.
	exchanger float64
	// swing is how far a compressor that goes on and off takes the air to either side, in a cycle of so many seconds.
	swing, cycle, phase float64
	// every is the scans between two writes of the set point.
	every int
	// lacks are the channels that the cell does not have.
	lacks map[configs.Role]bool

	purge, door bool
}

func typical() plant {
	return plant{lag: 360, dead: 15, offset: 0.8, heater: 1, chiller: 1, exchanger: 800, every: 10}
}

// bench is a loop on a plant.
type bench struct {
	plant
	loop *Loop
	rng  *rand.Rand
	seen signal.Seen

	air, power, setPoint float64
	underWay             []float64
	scans, writtenAt     int

	events  []diurnal.Event
	writes  int
	coldest float64
}

const room = 74

func newBench(p plant, cell *configs.Cell) *bench {
	return &bench{plant: p, loop: New(cell), rng: rand.New(rand.NewPCG(1, 2)), air: room, setPoint: room,
		underWay: make([]float64, int(p.dead)+1), coldest: room}
}

func (b *bench) show(role configs.Role, v float64) {
	if !b.lacks[role] {
		b.seen.Set(role, instruments.Reading{Value: v, Quality: instruments.Good})
	}
}

func (b *bench) scan(target Target) {
	leak := (b.air - room) / 10800
	demand := (b.setPoint-b.offset-b.air)/b.lag + leak
	b.underWay[b.scans%len(b.underWay)] = max(-0.018*b.chiller, min(0.027*b.heater, demand))
	b.scans++
	b.power += (b.underWay[b.scans%len(b.underWay)] - b.power) / 25
	b.air += b.power - leak*(1+3*signal.Level(b.purge)+9*signal.Level(b.door))
	surface := b.air + b.exchanger*b.power
	b.coldest = min(b.coldest, surface)

	swung := 0.0
	if b.swing > 0 {
		swung = b.swing * (2*math.Abs(2*math.Mod(float64(b.scans)/b.cycle+b.phase, 1)-1) - 1)
	}
	b.show(configs.Wall1, b.air+swung+0.02*b.rng.NormFloat64())
	b.show(configs.Surface, surface)
	b.show(configs.Controller, b.air+swung+b.offset)
	b.show(configs.SetPoint, b.setPoint)
	b.show(configs.Door, signal.Level(b.door))
	want, news := b.loop.SetPoint(signal.Want{Purge: b.purge}, &b.seen, target)
	if news != nil {
		news.At = diurnal.Seconds(b.scans)
		b.events = append(b.events, *news)
	}
	change := math.Abs(float64(want.SetPoint) - b.setPoint)
	if change > 1.5 || (change >= 0.05 && b.scans-b.writtenAt >= b.every) {
		b.setPoint, b.writtenAt, b.writes = float64(want.SetPoint), b.scans, b.writes+1
	}
}

// hold returns how far the air is from the target at the end.
func (b *bench) hold(f diurnal.Fahrenheit, length diurnal.Seconds) float64 {
	for range int(length) {
		b.scan(Target{Now: f})
	}
	return b.air - float64(f)
}

// reach is a step of a test: a purge, and then a wait for two minutes within 0.25 °F. It gives up after 6 hours.
func (b *bench) reach(f diurnal.Fahrenheit) (took diurnal.Seconds) {
	b.purge = true
	b.hold(f, 4*diurnal.Minute)
	b.purge = false
	for steady := 0; steady < 120 && took < 6*diurnal.Hour; took++ {
		if steady++; math.Abs(b.hold(f, 1)) > 0.25 {
			steady = 0
		}
	}
	return took
}

// prepare is all that comes before the diurnal of a whole test.
func (b *bench) prepare() *bench {
	b.reach(95)
	b.hold(95, 80*diurnal.Minute)
	return b.soak()
}

func (b *bench) soak() *bench {
	b.reach(65)
	b.hold(65, 2*diurnal.Hour)
	b.reach(65)
	return b
}

var profile, _ = diurnal.NamedProfile("tp-902")

// follow takes the air along the profile, and returns how far it was from it.
func (b *bench) follow(from, to diurnal.Seconds) (worst, mean float64) {
	for at := from; at < to; at++ {
		ahead := at + max(0, b.loop.DeadTime()-30)
		target := Target{Now: profile.At(at), PerSecond: float64(profile.At(ahead+60)-profile.At(ahead)) / 60}
		b.scan(target)
		off := math.Abs(b.air - float64(target.Now))
		worst, mean = max(worst, off), mean+off/float64(to-from)
	}
	return worst, mean
}

// stock is a cell whose file says nothing of its control but what is given.
func stock(given string) *configs.Cell {
	text, _ := configs.CellText("standard")
	cell, err := configs.ParseCell("standard", append(text, "control: {"+given+"}\n"...))
	if err != nil {
		panic(err)
	}
	return cell
}

package simulators

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"
)

// Signal is something in the cell that a device can be wired to.
type Signal string

// Sensors, in kelvin, pascals, ppm of carbon, moles a second, percent of the lean limit, or 0 and 1.
const (
	wall1, wall2, surface, controller Signal = "wall_1", "wall_2", "surface", "controller"
	baro, dp, hc, door                Signal = "baro", "dp", "hc", "door"
	outletFlow, inletFlow, inletHC    Signal = "outlet_flow", "inlet_flow", "inlet_hc"
	lel, emergencyStop                Signal = "lel", "emergency_stop"
	latchStop                         Signal = "latch_stop" // the temperature that the stop in use is for
	balanceLoad                       Signal = "balance"    // in grams
)

// Actuators.
const (
	setPoint, heater, purge, latch, vent Signal = "setpoint", "heater", "purge", "latch", "vent"
	closeStreams, propaneValve           Signal = "close_streams", "propane"
	zeroValve, spanValve                 Signal = "zero_gas", "span_gas"
	selectStop                           Signal = "select_stop"
)

var sensors = [...]Signal{wall1, wall2, surface, controller, baro, dp, hc, door, outletFlow, inletFlow, inletHC, lel,
	emergencyStop, latchStop, balanceLoad}

// Layout is how a cell is built and wired.
type Layout struct {
	Enclosure string
	// VolumesFt3 are the latch stops for 65, 84 and 105 °F.
	VolumesFt3 [3]float64
	// FIDRanges are in ppm of carbon; span gas is 90 % of each.
	FIDRanges []float64
	// OrificeGPerMin is the flow through the propane valve.
	OrificeGPerMin float64
	Lines          []LineLayout
}

// Truth is the simulated cell's true state, and its totals since it started.
type Truth struct {
	// EmittedG came from the equipment, BackgroundG from the walls.
	EmittedG, BackgroundG float64
	// InjectedG is propane; LostG is the part of it that has gone to the room.
	InjectedG, LostG float64
	AirF             float64
	PressureInH2O    float64
	SurfaceF         float64
	HCPPMC           float64
	DoorOpen         bool
	Purging, Locked  bool
	SetPointF        float64
	EEPROMWrites     int
	HeatAllowed      bool
	Danger           Danger
	// LatchStopF is the stop that the latch last went to.
	LatchStopF float64
	// FIDNoisePPMC is the noise on the range in use. FIDSees is whether a true sample reading reaches the client.
	FIDNoisePPMC float64
	FIDSees      bool
}

// Cell is a simulated cell. Its methods may be called from any goroutine.
type Cell struct {
	mu       sync.Mutex
	scenario Scenario
	layout   Layout
	rng      *rand.Rand
	now      time.Duration

	thermal   thermal
	air       air
	fid       *fid
	equipment equipment
	loaded    bool
	// The traces count from these.
	loadedAt, runAt time.Duration
	// cylinderShut is the propane cylinder's own valve.
	cylinderShut bool
	baroPhase    float64
	vapor        vaporWatch
	balance      balance

	wiring   map[Signal]terminal
	switches map[Signal]bool
	// These are in the order of sensors. A reading is NaN for an open sensor, and a step is 0 for one that is not rounded.
	readings, steps [len(sensors)]float64
	active          []Fault
	lateness        []Fault
	faultEndedAt    time.Duration
	selected        float64 // the stop that an output asks for, in kelvin
	truth           Truth
	lines           []*Line
	tickers         []func() // devices with a clock of their own
}

// New builds a cell at room temperature, empty and closed. The same seed gives the same noise.
func New(s Scenario, layout Layout, seed uint64) (*Cell, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if err := s.Traces.Read(""); err != nil {
		return nil, err
	}
	c := &Cell{scenario: s, layout: layout, rng: rand.New(rand.NewPCG(seed, 902)),
		equipment: newEquipment(s.EmissionGPerDay, s.Unit), switches: map[Signal]bool{heater: true}, wiring: map[Signal]terminal{}}
	c.scenario.Faults = nil
	c.thermal, c.selected = newThermal(s), kelvin(stopsF[1])
	c.baroPhase = 2 * math.Pi * c.rng.Float64()
	c.fid = newFID(layout.FIDRanges, s, c.rng)
	c.air.fixed = cmp.Or(s.Enclosure, layout.Enclosure) == "fixed"
	for i, v := range layout.VolumesFt3 {
		c.air.stops[i] = v * cubicFoot * (1 + s.Errors.VolumePct/100)
	}
	c.air.volume, c.air.stop = c.air.stops[1], 1
	c.air.outlet = fromShown("scfm", cmp.Or(s.OutletSCFM, leastOutletSCFM))
	c.air.draw = fromShown("slpm", s.SampleDrawLPM)
	c.air.moles = c.barometer() * c.air.volume / (gasConstant * roomTemp)
	c.air.carbon = c.air.moles * roomCarbon
	c.fid.flame = roomCarbon * 1e6
	if s.DewPointF != 0 {
		c.air.roomWater = saturation(kelvin(s.DewPointF)) / c.barometer()
		c.air.water = c.air.moles * c.air.roomWater
	}
	for i, sensor := range sensors {
		c.steps[i] = s.Resolution[string(sensor)]
	}
	for i, l := range layout.Lines {
		line, err := c.newLine(l, rand.New(rand.NewPCG(seed, uint64(i))))
		if err != nil {
			return nil, err
		}
		c.lines = append(c.lines, line)
	}
	if err := s.Miswired.check(c.wiring); err != nil {
		return nil, err
	}
	for _, s := range switchedOutputs { // a relay at rest may hold its output on
		if _, wired := c.wiring[s]; wired && len(c.scenario.Miswired.Inverted)+len(c.scenario.Miswired.Swapped) > 0 {
			c.drive(s, 0)
		}
	}
	c.step()
	for _, f := range s.Faults {
		if err := c.Cause(f); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// Step moves the cell on by one second.
func (c *Cell) Step() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.now += time.Second
	c.findActive()
	for _, tick := range c.tickers {
		tick()
	}
	c.step()
}

// emission is the grams that the equipment gives off in this second.
func (c *Cell) emission() float64 {
	switch trace := &c.scenario.Traces.EmissionGPerH; {
	case !c.loaded:
		return 0
	case trace.given():
		return max(trace.at(c.now-c.loadedAt)/3600, -c.air.carbon*gasolinePerC)
	}
	return c.equipment.step(c.thermal.air)
}

// swing is the air's deviation from the temperature that the controller holds, in kelvin.
func (c *Cell) swing() float64 {
	const cycleMin = 27
	onOff := 2*math.Abs(2*math.Mod(c.now.Minutes()/cycleMin+0.25, 1)-1) - 1
	return (c.scenario.OnOffF*onOff + c.scenario.Traces.TemperatureErrorF.at(c.now-c.runAt)) / 1.8
}

func (c *Cell) barometer() float64 {
	if trace := &c.scenario.Traces.BaroInHg; trace.given() {
		return fromShown("inHg", trace.at(c.now-c.runAt))
	}
	return 101000 + c.scenario.BaroSwingInHg*3386.39/2*math.Sin(c.baroPhase+2*math.Pi*c.now.Hours()/24)
}

func (c *Cell) step() {
	on := c.switches
	doorOpen := on[door] || c.suffers(DoorOpen, "")
	fanBlows := on[purge] && !c.suffers(PurgeFanFailure, "")
	c.thermal.step(drive{canHeat: on[heater] && !c.suffers(HeaterFailure, ""), canCool: !c.suffers(CoolerFailure, ""),
		stuck: c.suffers(HeaterStuck, ""), doorOpen: doorOpen, purging: fanBlows, swing: c.swing()})

	emitted := spillRate*level(c.suffers(FuelSpill, "")) + c.emission()
	background := c.scenario.BackgroundGPerH / 3600 * permeability(c.thermal.air)
	c.air.carbon += (emitted + background) / gasolinePerC
	c.inject(level(on[propaneValve] && !c.cylinderShut) * c.layout.OrificeGPerMin / 60)
	outside, locked := c.barometer(), on[latch] || on[closeStreams]
	c.air.step(boundary{temp: c.thermal.air, surface: c.thermal.surface(), baro: outside,
		leak: (c.scenario.LeakPctPerDay + c.sizes(Leak)) / 100 / 86400,
		door: doorOpen, purge: fanBlows, vent: on[vent] || on[purge], locked: locked, stop: c.stop(),
		stuck: c.suffers(BagStuck, "")})

	c.fid.lit = !c.suffers(FlameOut, "")
	unsteady := 0.0
	if c.suffers(FIDDrift, "") {
		unsteady = math.Copysign(0.04/60, math.Sin(c.now.Minutes()/2))
	}
	c.fid.added = c.fid.wanderOn(c.rng) + c.scenario.Traces.FIDNoisePPMC.at(c.now-c.runAt)
	c.fid.zeroStep = c.sizes(FIDZeroStep) / 100
	room := min(1, c.sizes(SampleLeak))
	c.fid.step(supply{sample: ((1-room)*c.air.fraction() + room*roomCarbon) * 1e6, zero: c.sizes(ZeroGasFouled),
		spanShare: max(0, 1-c.sizes(SpanGasWeak)), seep: min(1, c.sizes(SpanValveSeeps))}, c.rng.NormFloat64(), unsteady)
	c.balance.step()
	c.sense(outside, doorOpen)

	t := &c.truth
	t.EmittedG += emitted
	t.BackgroundG += background
	t.LostG = c.air.propaneLost * propanePerC
	t.AirF, t.SurfaceF, t.SetPointF = fahrenheit(c.thermal.air), fahrenheit(c.thermal.surface()), fahrenheit(c.thermal.setPoint)
	t.PressureInH2O = (c.air.pressure - outside) / 249.089
	t.HCPPMC = c.air.fraction() * 1e6
	t.DoorOpen, t.Purging, t.Locked = doorOpen, on[purge], locked
	t.HeatAllowed = c.heatAllowed()
	t.LatchStopF = stopsF[c.air.stop]
	t.FIDNoisePPMC = fidNoise * c.fid.fullScale()
	t.FIDSees = c.fid.lit && c.fid.gas == sampleGas && c.works(hc)
	c.countDanger()
}

// stop is the index of the stop that the latch would go to now. If nothing selects one, the air's temperature decides.
func (c *Cell) stop() int {
	temp := c.thermal.air
	if c.scenario.LatchStopF != 0 {
		temp = kelvin(c.scenario.LatchStopF)
	} else if _, wired := c.wiring[selectStop]; wired {
		temp = c.selected
	}
	switch {
	case temp < kelvin(75):
		return 0
	case temp < kelvin(90):
		return 1
	}
	return 2
}

// sense works out what each sensor shows. Noise is drawn here, once a step, so it does not depend on who asks.
func (c *Cell) sense(outside float64, doorOpen bool) {
	noise, errs := c.rng.NormFloat64, c.scenario.Errors
	wall := c.thermal.wall + errs.TemperatureF/1.8
	lean := 0.08 + 10*c.thermal.power // one wall is nearer the heat exchanger
	for i, v := range [...]float64{
		wall + lean + 0.015*noise(), wall - lean + 0.015*noise(), c.thermal.surface() + 0.015*noise(), c.thermal.sensor(),
		outside + errs.PressureInHg*3386.39 + noise(), c.air.pressure - outside + noise(), c.fid.shown(), level(doorOpen),
		c.air.outflow * (1 + errs.OutletFlowPct/100), c.air.inflow * (1 + errs.InletFlowPct/100), filteredAir * 1e6,
		c.vapor.sense(c.air.fraction() * 1e6), level(c.suffers(EmergencyStop, "")), kelvin(stopsF[c.air.stop]),
		c.balance.shownG,
	} {
		switch s := sensors[i]; {
		case len(c.active) > 0 && c.suffers(SensorOpen, string(s)):
			c.readings[i] = math.NaN()
		case len(c.active) == 0 || !c.suffers(SensorFrozen, string(s)):
			c.readings[i] = rounded(s, c.misread(s, v), c.steps[i])
		}
	}
}

// ownUnits are those in which a sensor's offset and gain are given.
var ownUnits = map[Signal]string{wall1: "degF", wall2: "degF", surface: "degF", controller: "degF", latchStop: "degF",
	baro: "inHg", dp: "inH2O", outletFlow: "scfm", inletFlow: "scfm"}

func (c *Cell) misread(s Signal, v float64) float64 {
	for i := range c.active {
		switch f := &c.active[i]; {
		case f.Target != string(s):
		case f.Kind == SensorOffset:
			v = fromShown(ownUnits[s], shownIn(ownUnits[s], v)+f.Size)
		case f.Kind == SensorGain:
			v = fromShown(ownUnits[s], shownIn(ownUnits[s], v)*f.Size)
		}
	}
	return v
}

func rounded(s Signal, v, step float64) float64 {
	if step == 0 {
		return v
	}
	unit := units[ownUnits[s]]
	return unit.si(step * math.Round(unit.shown(v)/step))
}

func (c *Cell) inject(grams float64) {
	c.air.unmixed += grams / propanePerC
	c.truth.InjectedG += grams
}

// read is what a device wired to a signal sees.
func (c *Cell) read(s Signal) float64 {
	if m := &c.scenario.Miswired; m.inverts(s) {
		return 1 - c.state(m.reached(s))
	}
	return c.state(c.scenario.Miswired.reached(s))
}

// drive sets the terminals that are meant for a signal, as a device does. Any miswiring applies.
func (c *Cell) drive(s Signal, v float64) {
	if c.scenario.Miswired.inverts(s) {
		v = 1 - v
	}
	c.set(c.scenario.Miswired.reached(s), v)
}

func (c *Cell) state(s Signal) float64 {
	if i := slices.Index(sensors[:], s); i >= 0 {
		return c.readings[i]
	}
	switch s {
	case setPoint:
		return c.thermal.setPoint
	case selectStop:
		return c.selected
	}
	return level(c.switches[s])
}

func (c *Cell) set(s Signal, v float64) {
	switch s {
	case setPoint:
		c.thermal.setPoint = v
		return
	case selectStop:
		c.selected = v
		return
	}
	c.switches[s] = v != 0
	if s == zeroValve || s == spanValve {
		c.fid.gas = gas(max(level(c.switches[zeroValve]), 2*level(c.switches[spanValve])))
	}
}

// Truth returns the cell's true state.
func (c *Cell) Truth() Truth {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.truth
}

// Lines lists the cell's lines in the order of its layout.
func (c *Cell) Lines() []*Line { return c.lines }

package instruments

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"sheddaq/instruments/internal/wire"
)

// The points of an AK analyzer. It also has range_1 … range_4 and span_1 … span_4: each range's full scale
// and span gas, in ppmC.
const (
	AKConcentration = "hc"        // good only while the analyzer is on its sample
	AKSignal        = "signal"    // what it reads, on any gas
	AKGas           = "gas"       // a Gas; can be written
	AKRange         = "range"     // 1 to 4; writing 0 turns autoranging on
	AKAutorange     = "autorange" // 0 or 1
	AKAdjust        = "adjust"    // write ZeroGas or SpanGas to store the present reading as that
	AKRanges        = 4
)

// Gas is what an analyzer is measuring.
type Gas int

// The gases.
const (
	SampleGas Gas = iota
	ZeroGas
	SpanGas
)

var akGasCodes = []string{SampleGas: "SMGA", ZeroGas: "SNGA", SpanGas: "SEGA"}

func (d *DeviceConfig) checkAK() error {
	if d.Basis == "" {
		return badSetting("basis", "missing; the analyzer does not say whether its ppm are carbon or propane, which differ threefold")
	}
	d.Points = map[string]Point{AKConcentration: {Unit: PPMC}, AKSignal: {Unit: PPMC},
		AKGas: {}, AKRange: {}, AKAutorange: {}, AKAdjust: {}}
	for n := 1; n <= AKRanges; n++ {
		d.Points[fmt.Sprint("range_", n)], d.Points[fmt.Sprint("span_", n)] = Point{Unit: PPMC}, Point{Unit: PPMC}
	}
	switch {
	case d.Channel < 0 || d.Channel > 999:
		return badSetting("channel", "expected 0 to 999")
	case d.ValueIndex < 0 || d.ValueIndex > 15:
		return badSetting("value_index", "expected 0 to 15")
	case len(d.AdjustZero) != len(d.AdjustSpan) || (len(d.AdjustZero) != 4 && d.AdjustZero != ""):
		return badSetting("adjust_zero", "adjust_zero and adjust_span are four-letter codes; leave both empty to adjust in software")
	}
	return oneOf("basis", &d.Basis, "carbon", "propane")
}

// akDriver speaks AK to a flame ionization detector, in CAI's layout or Emerson's.
type akDriver struct {
	config *DeviceConfig
	line   *wire.Line
	names  []string
	clock  Clock

	// Each exchange reuses these buffers.
	request []byte
	tokens  [2 * AKRanges]string

	untilSettings   int
	fullScale, span [AKRanges]float64
	current         int
	reportsState    bool // it has answered ASTZ at least once
	// Until storingUntil, the analyzer may be silent or busy while it stores an adjustment. An answer resets it to zero.
	storingUntil time.Time
}

func (a *akDriver) toCarbon() float64 {
	if a.config.Basis == "propane" {
		return 3
	}
	return 1
}

// ask sends a command. The reply is valid until the next call.
func (a *akDriver) ask(code, parameters string) (akReply, error) {
	a.request = append(append(append(a.request[:0], stx, ' '), code...), " K"...)
	a.request = append(append(strconv.AppendInt(a.request, int64(a.config.Channel), 10), parameters...), etx)
	frame, err := a.line.Exchange(0, a.request, func(received []byte) (int, int) { return findAK(code, received) })
	if err != nil {
		return akReply{}, err
	}
	return parseAK(frame, a.tokens[:])
}

func refused(err error) bool { return errors.As(err, new(akRefusal)) }

// A CAI unit takes about 5 s to save a calibration before it answers. The driver waits for that reply for storeTimeouts
// times the link's timeout, but at most storeReply. The analyzer may then be silent or busy for longestStore.
const (
	storeTimeouts = 20
	storeReply    = 10 * time.Second
	longestStore  = 90 * time.Second
)

// ErrUnconfirmed means that an adjustment was sent and not answered in time. The analyzer may still store it, so
// only its next readings can tell.
var ErrUnconfirmed = errors.New("the analyzer has not said that it stored the adjustment")

func (a *akDriver) adjust(code string) error {
	usual := a.line.Timeout
	a.line.ReplyWithin = max(usual, min(storeTimeouts*usual, storeReply))
	err := a.command(code, "")
	a.line.ReplyWithin = 0
	if errors.Is(err, wire.ErrNoReply) {
		err = fmt.Errorf("%w: %w", ErrUnconfirmed, err)
	} else if err != nil {
		return err
	}
	a.storingUntil = a.clock.Now().Add(longestStore)
	return err
}

func (a *akDriver) poll(readings []Reading) error {
	err := a.readAll(readings)
	occupied := errors.Is(err, wire.ErrNoReply) || errors.Is(err, akBusy)
	if !occupied || a.storingUntil.IsZero() || a.clock.Now().After(a.storingUntil) {
		a.storingUntil = time.Time{}
		return err
	}
	storing := Missing(Calibrating, "the analyzer is storing a zero or a span")
	a.fill(readings, storing, storing, storing)
	return nil
}

func (a *akDriver) readAll(readings []Reading) error {
	settings := a.untilSettings == 0
	left := cmp.Or(a.untilSettings, settingsEvery) - 1
	a.untilSettings = 0 // an analyzer that was silent may have new settings
	signal, err := a.measure()
	if err != nil && !refused(err) {
		return err
	}
	gas, auto := Missing(Fault, "the analyzer does not report its state (ASTZ)"), Missing(Fault, "not reported")
	if settings || a.reportsState {
		state, stateErr := a.ask("ASTZ", "")
		if stateErr == nil {
			a.reportsState, gas, auto = true, gasOf(state.data), good(0, "")
			if slices.Contains(state.data, "SARE") {
				auto.Value = 1
			}
		} else if a.reportsState {
			return stateErr
		}
	}
	if settings && a.reportsState {
		if err := a.readSettings(); err != nil {
			return err
		}
	}
	if a.reportsState && a.mayBeOver(signal) {
		if err := a.readRange(); err != nil {
			return err
		}
		signal = a.againstRange(signal)
	}
	a.untilSettings = left
	a.fill(readings, signal, gas, auto)
	if err != nil {
		return refusal{err}
	}
	return nil
}

// measure reads the concentration, and the faults when the status digit says that there are some.
func (a *akDriver) measure() (Reading, error) {
	reply, err := a.ask("AKON", "")
	if err != nil {
		return Missing(Fault, err.Error()), err
	}
	signal := reply.value(a.config.ValueIndex, a.toCarbon())
	if reply.status != 0 {
		return a.withFaults(signal)
	}
	return signal, nil
}

func (a *akDriver) withFaults(signal Reading) (Reading, error) {
	faults, err := a.ask("ASTF", "")
	if err != nil {
		return signal.withFault("the analyzer has a fault and does not say which"), err
	}
	var names []string
	for _, token := range faults.data {
		switch n, err := strconv.Atoi(token); {
		case err == nil && (n == 0 || slices.Contains(a.config.Tolerated, n)):
		case err == nil && slices.Contains(a.config.OverRange, n):
			signal = Past(Top, akOverRange)
		default:
			names = append(names, cmp.Or(a.config.Faults[n], "fault")+" ("+token+")")
		}
	}
	if len(names) == 0 {
		return signal, nil
	}
	reason := "the analyzer reports " + strings.Join(names, ", ")
	if signal.OverRange() {
		reason = akOverRange + ", and reports " + strings.Join(names, ", ")
	}
	return signal.withFault(reason), nil
}

const akOverRange = "the analyzer is over its range"

// mayBeOver reports whether a reading can be judged only with the range that is in use at this moment.
func (a *akDriver) mayBeOver(signal Reading) bool {
	if signal.OverRange() || signal.Doubted > 0 {
		return true
	}
	return a.current > 0 && a.fullScale[a.current-1] > 0 && signal.Value >= 0.95*a.fullScale[a.current-1]
}

// againstRange marks a suspect value at or above the present full scale as over range, whichever fault was reported.
func (a *akDriver) againstRange(signal Reading) Reading {
	if a.current == 0 {
		return signal
	}
	if full := a.fullScale[a.current-1]; full > 0 && signal.Doubted >= full {
		return Past(Top, akOverRange+"; "+signal.Reason)
	}
	return signal
}

// gasOf treats the state as a set of codes: makes differ in their order, and add others.
func gasOf(state []string) Reading {
	for _, busy := range []string{"SATK", "SNAB", "SPAB"} {
		if slices.Contains(state, busy) {
			return Missing(Calibrating, "the analyzer is calibrating itself")
		}
	}
	for _, gas := range []Gas{ZeroGas, SpanGas, SampleGas} {
		if slices.Contains(state, akGasCodes[gas]) {
			return good(float64(gas), "")
		}
	}
	return Missing(Fault, "the analyzer is not measuring: its state is "+strings.Join(state, " "))
}

// readSettings keeps a table only when two replies agree, since a damaged span value would distort every reading.
func (a *akDriver) readSettings() error {
	for _, table := range []struct {
		code string
		into *[AKRanges]float64
	}{{"AMBE", &a.fullScale}, {"AKAK", &a.span}} {
		var seen [AKRanges]float64
		for try := range 2 {
			reply, err := a.ask(table.code, "")
			if err != nil && !refused(err) {
				return err
			}
			values := reply.perRange(a.toCarbon())
			if err == nil && (values == *table.into || (try == 1 && values == seen)) {
				*table.into = values
				break
			}
			seen = values
		}
	}
	return a.readRange()
}

func (a *akDriver) readRange() error {
	reply, err := a.ask("AEMB", "")
	a.current = 0
	if err == nil && len(reply.data) > 0 {
		a.current = rangeNumber(reply.data[0])
	}
	if refused(err) {
		return nil
	}
	return err
}

func (a *akDriver) fill(readings []Reading, signal, gas, auto Reading) {
	for i, name := range a.names {
		switch name {
		case AKConcentration:
			readings[i] = a.concentration(signal, gas)
			readings[i].Unit = PPMC
		case AKSignal:
			readings[i] = signal
		case AKGas:
			readings[i] = gas
		case AKAutorange:
			readings[i] = auto
		case AKRange:
			readings[i] = ifReported(float64(a.current), "")
		case AKAdjust:
			readings[i] = good(0, "")
		default: // range_N or span_N
			table := &a.span
			if name[0] == 'r' {
				table = &a.fullScale
			}
			readings[i] = ifReported(table[name[len(name)-1]-'1'], PPMC)
		}
	}
}

// concentration is the signal, unless the analyzer's state shows that it is not measuring the sample.
func (a *akDriver) concentration(signal, gas Reading) Reading {
	switch {
	case gas.Good() && Gas(gas.Value) != SampleGas:
		return Missing(Calibrating, "the analyzer is on zero or span gas")
	case gas.Quality == Calibrating && signal.Quality != Fault:
		return gas
	case gas.Quality == Fault && a.reportsState && signal.Quality != Fault:
		return signal.withFault(gas.Reason)
	}
	return signal
}

func ifReported(setting float64, unit Unit) Reading {
	if setting > 0 {
		return good(setting, unit)
	}
	return Missing(Fault, "not reported")
}

// command sends a command. If the analyzer is in local mode, it switches it to remote and sends the command again.
func (a *akDriver) command(code, parameters string) error {
	_, err := a.ask(code, parameters)
	if errors.Is(err, akLocalMode) {
		_, err = a.ask("SREM", "")
		if err == nil {
			_, err = a.ask(code, parameters)
		}
	}
	return err
}

// write sends a command. The next poll reads the gas back, and the readings that follow prove an adjustment.
func (a *akDriver) write(point int, value float64, _ Unit) error {
	switch name, n := a.names[point], int(value); {
	case name == AKGas && n >= 0 && n < len(akGasCodes):
		return a.command(akGasCodes[n], "")
	case name == AKAdjust && Gas(n) == ZeroGas:
		return a.adjust(a.config.AdjustZero)
	case name == AKAdjust && Gas(n) == SpanGas:
		return a.adjust(a.config.AdjustSpan)
	case name == AKRange:
		return a.selectRange(n)
	}
	return errReadOnly
}

// selectRange holds the analyzer on range n, or turns autoranging on if n is 0.
func (a *akDriver) selectRange(n int) error {
	if n == 0 {
		return a.command("SARE", "")
	}
	if err := a.command("SARA", ""); err != nil && !refused(err) {
		return err
	}
	if err := a.command("SEMB", " M"+strconv.Itoa(n)); err != nil {
		return err
	}
	if err := a.readRange(); err != nil || a.current == n {
		return err
	}
	return fmt.Errorf("asked for range %d but read back %d", n, a.current)
}

func (a *akDriver) traffic() (requests, bytes int) { return 2, 10 + 32 + 10 + 28 }

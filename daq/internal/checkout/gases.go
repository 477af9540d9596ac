package checkout

import (
	"fmt"
	"math"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/fid"
	"sheddaq/daq/internal/script"
	"sheddaq/diurnal"
	"sheddaq/instruments"
)

const (
	// gasShare is how far a gas may read from its label, as a share of the range. An adjustment can correct that much.
	gasShare = 0.1
	// carbons is the number of carbon atoms in propane.
	carbons     = 3
	gasPatience = 8 * time.Minute
)

var gasNames = [...]string{"sample", "zero", "span"}

// flowGases ends each range on zero air, so that what is left in the line is never taken for the enclosure's.
func (c *Checkout) flowGases() {
	if len(c.fid.Ranges.Usable()) == 0 {
		c.fail(configs.HC, "the FID reports no range with a span gas. Enter them in it, or under `fid.ranges`")
	}
	for _, n := range c.fid.Ranges.Usable() {
		own := c.fid.Ranges.Range(n)
		bottle := carbons * c.ask(Prompt{Name: "checkout_bottle", Suggested: float64(n),
			Text: fmt.Sprintf("Read the certificate of the span gas for the FID's range %d, and enter it in ppm of propane. "+
				"If it is in ppm of carbon, divide it by 3.", n),
			Fields: []script.Field{script.Number("propane_ppm", "Span gas", "ppm propane", 0.1, 50000)}})["propane_ppm"]
		span, err := c.read(instruments.SpanGas, n, own)
		zero := math.NaN()
		if err == nil {
			zero, err = c.read(instruments.ZeroGas, n, own)
		}
		c.flow(instruments.SampleGas, 0)
		if err != nil {
			c.fail(configs.HC, "on range %d, %v", n, err)
		} else {
			c.judgeGases(n, own, bottle, zero, span)
		}
		if c.Failed() {
			return
		}
		c.within(gasPatience, func() bool { return c.fid.Air.Good() }) // the interlock sees the air between two ranges
	}
}

func (c *Checkout) flow(gas instruments.Gas, n int) {
	c.want.Gas = max(c.want.Gas, gas) // assume that the FID is off its sample until the operator confirms
	if !c.fid.SwitchesGas {
		c.ask(Prompt{Name: "gas_" + gasNames[gas], Text: fmt.Sprintf("Switch the FID to its %s gas.", gasNames[gas])})
	}
	c.want.Gas, c.want.FIDRange = gas, n
	c.routine.Wait()
}

// read returns the steady reading of a gas, or +Inf if it stays over the range.
func (c *Checkout) read(gas instruments.Gas, n int, own configs.FIDRange) (ppmC float64, err error) {
	c.flow(gas, n)
	if !c.within(switchPatience, func() bool { return c.fid.Flows[gas] && c.fid.HeldOn(n) }) {
		return 0, fmt.Errorf("the FID did not go to its %s gas. Check that it is under remote control", gasNames[gas])
	}
	approach := fid.Approach{FullScale: own.FullScale, Least: c.cell.FID.Settle}
	label := float64(own.SpanGas) * float64(gas-instruments.ZeroGas) // 0 for zero gas
	began, last := c.seen.Tick, c.seen.Tick
	ended := c.within(gasPatience, func() bool {
		waited := c.seen.Tick - began
		if !c.fid.Signal.Good() {
			return c.seen.Tick-last > 2*fid.SlowestResponse
		}
		last = c.seen.Tick
		approach.Add(waited, c.fid.Signal.Value)
		arrived := waited > fid.SlowestResponse || distance(float64(approach.Reading()), label) <= gasShare*float64(own.FullScale)
		err = approach.Hopeless()
		return (arrived && approach.Steady()) || err != nil
	})
	switch {
	case c.fid.Signal.OverRange():
		return math.Inf(1), nil
	case !c.fid.Signal.Good():
		return 0, fmt.Errorf("the FID gave no reading of its %s gas: %s", gasNames[gas], c.fid.Signal.Reason)
	case !ended:
		return 0, fmt.Errorf("the FID's reading of its %s gas did not come to rest", gasNames[gas])
	case approach.Steady():
		err = nil
	}
	return float64(approach.Reading()), err
}

func (c *Checkout) judgeGases(n int, own configs.FIDRange, bottle, zero, span float64) {
	near := gasShare * float64(own.FullScale)
	read := fmt.Sprintf("range %d reads %s on zero air, and %s on a span gas of %.5g ppmC", n, shown(zero), shown(span), bottle)
	threefold := func(ratio float64) bool { return distance(math.Abs(math.Log(ratio)), math.Log(carbons)) < 0.2 }
	key := "the device's `basis`"
	if c.cell.Analyzer() == "" {
		key = "the unit of the channel's `scale` (ppmC or ppmC3), and `fid.ranges`"
	}
	switch {
	case zero > span+near:
		c.fail(configs.HC, "zero and span are crossed: %s. Exchange the two gas lines", read)
	case distance(zero, 0) > near:
		c.fail(configs.HC, "%s. Check the zero air, and its line", read)
	case threefold(span / bottle), math.IsInf(span, 1):
		c.fail(configs.HC, "the FID's basis looks wrong: %s, and propane counts threefold as carbon. Check %s", read, key)
	case distance(span, bottle) > near:
		c.fail(configs.HC, "%s. Check the flame, the bottle and its line", read)
	case distance(float64(own.SpanGas), bottle) > 0.01*bottle:
		c.fail(configs.HC, "range %d is set up for a span gas of %g ppmC, and the bottle has %.5g. Enter that in the FID, "+
			"or under `fid.ranges`", n, own.SpanGas, bottle)
	default:
		c.pass(configs.HC, "%s", read)
	}
}

func shown(ppmC float64) string {
	if math.IsInf(ppmC, 1) {
		return "over its range"
	}
	return fmt.Sprintf("%g ppmC", diurnal.Measured(math.Round(100*ppmC)/100))
}

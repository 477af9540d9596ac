package simulators

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"

	"sheddaq/simulators/internal/ascii"
)

// balance is a pan that swings for some seconds after its load changes.
type balance struct {
	loadG, shownG float64
}

const balanceLag = 1.2 // seconds

func (b *balance) step() { b.shownG += (b.loadG - b.shownG) / (1 + balanceLag) }

// weight is what a balance displays. A draft keeps it from settling.
func (c *Cell) weight() (shown float64, unit string, stable bool) {
	shown, unit = c.read(balanceLoad), "g"
	stable = math.Abs(c.balance.shownG-c.balance.loadG) < 0.002
	if c.suffers(BalanceDraught, "") {
		shown, stable = shown+0.3*math.Sin(c.now.Seconds()), false
	}
	if c.suffers(BalanceInOunces, "") {
		shown, unit = shown/28.349523, "oz"
	}
	return shown, unit, stable
}

// answering makes a device that splits its input into commands at the byte end, and replies to each.
func answering(end byte, answer func(command string) string) func(replies, received []byte) []byte {
	var in ascii.Inbox
	return func(replies, received []byte) []byte {
		return in.Commands(replies, received, end, func(replies, command []byte) []byte {
			return append(replies, answer(string(bytes.TrimSpace(command)))...)
		})
	}
}

// mtSICS is a Mettler-Toledo balance.
func (c *Cell) mtSICS(command string) string {
	switch shown, unit, stable := c.weight(); {
	case command != "SI":
		return "ES\r\n"
	case math.IsNaN(shown):
		return "S -\r\n"
	case stable:
		return fmt.Sprintf("S S %10.2f %s\r\n", shown, unit)
	default:
		return fmt.Sprintf("S D %10.2f %s\r\n", shown, unit)
	}
}

// sartoriusSBI prints 22 characters, and leaves out the unit until it is stable.
func (c *Cell) sartoriusSBI(command string) string {
	shown, unit, stable := c.weight()
	switch {
	case command != "\x1bP":
		return ""
	case math.IsNaN(shown):
		return "Stat        Low     \r\n"
	case !stable:
		unit = ""
	}
	sign := '+'
	if shown < 0 {
		sign = '-'
	}
	return fmt.Sprintf("N     %c %8.2f %-3s\r\n", sign, math.Abs(shown), unit)
}

// alicat is a flow meter whose standard liter is at 25 °C.
func (c *Cell) alicat(d Device) func(command string) string {
	signal := d.Wires["flow"].Signal
	return func(command string) string {
		if command != d.With["id"] {
			return ""
		}
		slpm, flags := c.read(signal)*60*1000*gasConstant*298.15/101325, ""
		if math.IsNaN(slpm) {
			slpm, flags = 0, " ADC"
		}
		return fmt.Sprintf("%s +014.65 +023.40 %+08.3f %+08.3f     Air%s\r", command, slpm, slpm, flags)
	}
}

// scanningLogger is a 34970A. CONFigure resets its format, and it answers only queries.
func (c *Cell) scanningLogger(d Device) func(command string) string {
	var configured, withUnit, withChannel bool
	return func(command string) string {
		switch word, _, _ := strings.Cut(command, " "); word {
		case "CONF:TEMP":
			configured, withUnit, withChannel = true, false, false
		case "FORM:READ:UNIT":
			withUnit = true
		case "FORM:READ:CHAN":
			withChannel = true
		}
		if command != "READ?" || !configured {
			return ""
		}
		var fields []string
		for channel := 101; channel <= 104; channel++ {
			celsius := 9.9e37
			if w, wired := d.Wires["ch"+strconv.Itoa(channel)]; wired && !math.IsNaN(c.read(w.Signal)) {
				celsius = math.Round(1000*shownIn("degC", c.read(w.Signal))) / 1000
			}
			fields = append(fields, fmt.Sprintf("%+.8E", celsius))
			if withUnit {
				fields[len(fields)-1] += " C"
			}
			if withChannel {
				fields = append(fields, strconv.Itoa(channel))
			}
		}
		return strings.Join(fields, ",") + "\r\n"
	}
}

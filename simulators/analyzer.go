package simulators

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"sheddaq/simulators/internal/ascii"
)

const emersonCalibration = 8 // seconds

// analyzer is the AK interface of the cell's FID, in CAI's layout or Emerson's.
type analyzer struct {
	cell    *Cell
	emerson bool
	perUnit float64 // ppm of carbon for one reported ppm
	inbox   ascii.Inbox

	remote, standby bool
	faults          string
	status          int
	busy            int // seconds left of an Emerson calibration

	// A CAI unit is slow to save a calibration. saving is the seconds left, in which it ignores requests. owed is the
	// delayed reply, which goes out ahead of the next one.
	saving int
	owed   []byte
}

func (c *Cell) newAnalyzer(d Device) *analyzer {
	a := &analyzer{cell: c, emerson: d.Model == "ak-emerson",
		perUnit: (1 + 2*level(d.Propane)) / c.scenario.Miswired.basisError(d.Propane)}
	c.tickers = append(c.tickers, a.tick)
	return a
}

// tick runs an Emerson calibration, which flows its own gas and ends in standby.
func (a *analyzer) tick() {
	a.saving = max(0, a.saving-1)
	if a.busy == 0 {
		return
	}
	a.busy--
	if a.busy == 0 {
		a.cell.fid.adjust(a.cell.fid.gas)
		a.standby = true
	}
}

func (a *analyzer) receive(replies, received []byte) []byte {
	return a.inbox.Commands(replies, received, 0x03, a.reply)
}

func (a *analyzer) reply(replies, frame []byte) []byte {
	start := bytes.LastIndexByte(frame, 0x02)
	if start < 0 || len(frame) < start+2 || a.saving > 0 {
		return replies
	}
	replies, a.owed = append(replies, a.owed...), nil
	own := len(replies)
	a.updateStatus()
	fields := strings.Fields(string(frame[start+2:]))
	code, data := "????", ""
	if len(fields) >= 2 && len(fields[0]) == 4 && fields[1][0] == 'K' {
		code, data = a.answer(fields[0], fields[2:])
	}
	filler := byte('_') // what CAI units send in the field
	if a.emerson {
		filler = ' '
	}
	replies = append(append(append(replies, 0x02, filler), code...), ' ', byte('0'+a.status))
	if a.emerson && (slices.Contains([]string{"BS", "OF", "NA", "DF"}, data) || code == "ASTZ") {
		replies = append(append(replies, ' '), fields[1]...)
	}
	if data != "" {
		replies = append(append(replies, ' '), data...)
	}
	replies = append(replies, 0x03)
	if a.saving > 0 {
		replies, a.owed = replies[:own], bytes.Clone(replies[own:])
	}
	return replies
}

// updateStatus steps the digit through 1 to 9 on each change in the set of faults, and clears it with them.
func (a *analyzer) updateStatus() {
	var numbers []string
	if !a.cell.fid.lit {
		numbers = append(numbers, "1")
	} else if a.cell.fid.overRange() {
		numbers = append(numbers, "17")
	}
	if a.cell.suffers(FIDAlarm, "") {
		numbers = append(numbers, "27")
	}
	faults := strings.Join(numbers, " ")
	if faults == "" {
		a.status = 0
	} else if faults != a.faults {
		a.status = a.status%9 + 1
	}
	a.faults = faults
}

func (a *analyzer) appendPPM(text []byte, carbon float64) []byte {
	if a.emerson {
		return strconv.AppendFloat(text, carbon/a.perUnit, 'G', 6, 64)
	}
	return strconv.AppendFloat(text, carbon/a.perUnit, 'f', 6, 64)
}

func (a *analyzer) answer(code string, parameters []string) (echoed, data string) {
	f := a.cell.fid
	switch code {
	case "AKON":
		return code, a.concentration()
	case "ASTF":
		return code, a.faults
	case "ASTZ":
		return code, a.state()
	case "AEMB":
		return code, fmt.Sprint("M", f.active+1)
	case "AMBE", "AKAK":
		for i, value := range f.ranges {
			if code == "AKAK" {
				value *= spanGasShare
			}
			data += fmt.Sprintf(" M%d %s", i+1, a.appendPPM(nil, value))
		}
		return code, data[1:]
	case "SREM", "SMAN":
		a.remote = code == "SREM"
		return code, ""
	}
	return a.command(code, parameters)
}

func (a *analyzer) state() string {
	f := a.cell.fid
	control, mode, ranging := "SMAN ", []string{"SMGA", "SNGA", "SEGA"}[f.gas], " SARA"
	if a.remote {
		control = "SREM "
	}
	if a.busy > 0 {
		mode = []string{"", "SNAB", "SPAB"}[f.gas]
	} else if a.standby {
		mode = "STBY"
	}
	if f.auto {
		ranging = " SARE"
	}
	return control + mode + ranging
}

func (a *analyzer) concentration() string {
	value := make([]byte, 0, 32)
	switch reading := a.cell.read(hc); {
	case math.IsNaN(reading) || (a.emerson && !a.cell.fid.lit):
		value = append(value, '#')
	case a.emerson && a.cell.fid.overRange():
		value = a.appendPPM(append(value, '#'), reading)
	default:
		value = a.appendPPM(value, reading)
	}
	if !a.emerson {
		value = strconv.AppendInt(append(value, ' '), 3481639460+a.cell.now.Milliseconds()/100, 10)
	}
	return string(value)
}

func (a *analyzer) command(code string, parameters []string) (echoed, data string) {
	f := a.cell.fid
	adjusts := []string{"", "SNKA", "SEKA"}
	if a.emerson {
		adjusts = []string{"", "SNAB", "SPAB"}
	}
	flows, adjustment := slices.Index([]string{"SMGA", "SNGA", "SEGA"}, code), gas(slices.Index(adjusts, code))
	switch storing := int(math.Ceil(a.cell.scenario.FIDStoreS)); {
	case flows < 0 && adjustment < 0 && !slices.Contains([]string{"STBY", "SARE", "SARA", "SEMB"}, code):
		return "????", ""
	case !a.remote:
		return code, "OF"
	case a.busy > 0:
		return code, "BS"
	case flows >= 0:
		f.gas, a.standby = gas(flows), false
	case adjustment > 0 && a.emerson:
		f.gas, a.busy = adjustment, cmp.Or(storing, emersonCalibration)
	case adjustment > 0:
		if f.gas != adjustment || !f.adjust(adjustment) {
			return code, "NA"
		}
		a.saving = storing
	case code == "STBY":
		a.standby = true
	case code == "SEMB":
		return code, a.selectRange(parameters)
	default:
		f.auto = code == "SARE"
	}
	return code, ""
}

func (a *analyzer) selectRange(parameters []string) (refusal string) {
	f := a.cell.fid
	n, err := strconv.Atoi(strings.TrimPrefix(strings.Join(parameters, " "), "M"))
	if err != nil || n < 1 || n > len(f.ranges) {
		return "DF"
	}
	f.active, f.auto = n-1, false
	return ""
}

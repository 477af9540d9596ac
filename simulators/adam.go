package simulators

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// adamRange is one input range of an ADAM module.
type adamRange struct {
	code      uint16
	low, high float64
	format    string // of an ASCII value
}

var (
	typeK       = adamRange{0x0F, 0, 1370, "%+07.1f"}
	typeT       = adamRange{0x10, -100, 400, "%+07.2f"}
	currentLoop = adamRange{0x07, 4, 20, "%+07.3f"}
	bipolarMA   = adamRange{0x0D, -20, 20, "%+07.3f"}
	tenVolts    = adamRange{0x08, -10, 10, "%+07.3f"}
	millivolts  = adamRange{0x03, -500, 500, "%+07.2f"}
)

// adam is an Advantech analog input module, with its ranges set to suit what is wired to it.
type adam struct {
	cell    *Cell
	device  Device
	model   string // "4118"
	wires   [8]*Wire
	ranges  [8]adamRange
	pending []byte
}

func (c *Cell) newADAM(d Device) *adam {
	a := &adam{cell: c, device: d, model: d.Model[5:9]}
	for ch := range a.wires {
		a.ranges[ch] = map[string]adamRange{"4018": typeK, "4118": typeT, "4017": tenVolts, "4117": tenVolts}[a.model]
		w, wired := d.Wires["ch"+strconv.Itoa(ch)]
		if !wired {
			continue
		}
		a.wires[ch] = &w
		switch t := w.Transducer; {
		case t == nil:
		case t.SignalUnit == "V":
			a.ranges[ch] = tenVolts
		case t.SignalUnit == "mV":
			a.ranges[ch] = millivolts
		case t.Range[0] == 0: // it rests at 4 mA, where the 4-20 mA range ends
			a.ranges[ch] = bipolarMA
		default:
			a.ranges[ch] = currentLoop
		}
	}
	return a
}

// value is NaN for an open input.
func (a *adam) value(ch int) float64 {
	if a.wires[ch] == nil {
		return math.NaN()
	}
	return a.cell.output(*a.wires[ch], "degC")
}

func (a *adam) thermocouples() bool { return a.model[3] == '8' }

func (a *adam) registers() *registers {
	r := newRegisters()
	for ch, in := range a.ranges {
		r.word(holding, ch, func() uint16 {
			return uint16(clamp((a.value(ch)-in.low)/(in.high-in.low)*65535, "uint16", 16))
		}, nil)
		r.constant(200+ch, in.code)
		if a.thermocouples() {
			burntOut := func() uint16 { return uint16(level(math.IsNaN(a.value(ch)))) }
			r.word(coils, 200+ch, burntOut, nil)
			r.word(discrete, 200+ch, burntOut, nil)
		}
	}
	name, _ := strconv.ParseUint(a.model, 16, 16) // four digits, from the table of models
	for address, v := range map[int]uint16{210: uint16(name), 211: 0, 212: 0xA106, 213: 0, 220: 0xFF} {
		r.constant(address, v)
	}
	return r
}

func sumOf(text string) string {
	sum := 0
	for i := range len(text) {
		sum += int(text[i])
	}
	return fmt.Sprintf("%02X", sum%256)
}

// lines adds bytes to a device's input and returns the commands that they complete.
func lines(pending *[]byte, received []byte, end byte) []string {
	var commands []string
	*pending = append(*pending, received...)
	for {
		command, rest, found := bytes.Cut(*pending, []byte{end})
		if !found {
			*pending = (*pending)[max(0, len(*pending)-256):]
			return commands
		}
		commands, *pending = append(commands, string(command)), rest
	}
}

// receive answers in ASCII. Bad syntax, a bad checksum and another module's address all get silence.
func (a *adam) receive(received []byte) (replies []byte) {
	address := fmt.Sprintf("%02X", a.device.UnitID)
	for _, command := range lines(&a.pending, received, '\r') {
		if cut := len(command) - 2; a.device.Checksum {
			if cut < 0 || sumOf(command[:cut]) != command[cut:] {
				continue
			}
			command = command[:cut]
		}
		if len(command) < 3 || command[1:3] != address || (command[0] != '#' && command[0] != '$') {
			continue
		}
		reply := a.answer(command[:1]+command[3:], address)
		if a.device.Checksum {
			reply += sumOf(reply)
		}
		replies = append(replies, reply+"\r"...)
	}
	return replies
}

func (a *adam) answer(command, address string) string {
	channel := int(command[len(command)-1] - '0')
	switch {
	case command == "#":
		var all strings.Builder
		for ch := range a.wires {
			all.WriteString(a.field(ch))
		}
		return ">" + all.String()
	case len(command) == 2 && command[0] == '#' && channel < 8:
		return ">" + a.field(channel)
	case command == "$M":
		return "!" + address + a.model
	case command == "$2":
		return fmt.Sprintf("!%s%02X06%02X", address, a.ranges[0].code, 0x40*int(level(a.device.Checksum)))
	case command == "$6":
		return "!" + address + "FF"
	case len(command) == 4 && strings.HasPrefix(command, "$8C") && channel < 8:
		return fmt.Sprintf("!%sC%dR%02X", address, channel, a.ranges[channel].code)
	case command == "$B" && a.model == "4018":
		open := 0
		for ch := range a.wires {
			open |= int(level(math.IsNaN(a.value(ch)))) << ch
		}
		return fmt.Sprintf("!%s%02X", address, open)
	}
	return "?" + address
}

// field is one value. The 4017+ and 4018+ fill all seven characters beyond their range; the 4100 series does not.
func (a *adam) field(ch int) string {
	over, under := "+9999", "-0000"
	if strings.HasPrefix(a.model, "40") {
		over, under = "+999999", "-999999"
	}
	switch v, in := a.value(ch), a.ranges[ch]; {
	case math.IsNaN(v) && a.model == "4018":
		return "+888888"
	case math.IsNaN(v) || v > in.high:
		return over
	case v < in.low:
		return under
	default:
		return fmt.Sprintf(in.format, v)
	}
}

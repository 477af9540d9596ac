package simulators

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"sheddaq/simulators/internal/ascii"
	"sheddaq/simulators/internal/modbus"
)

// adamRange is one input range of an ADAM module.
type adamRange struct {
	code      uint16
	low, high float64
	decimals  int // of an ASCII value
}

var (
	typeK       = adamRange{0x0F, 0, 1370, 1}
	typeT       = adamRange{0x10, -100, 400, 2}
	currentLoop = adamRange{0x07, 4, 20, 3}
	bipolarMA   = adamRange{0x0D, -20, 20, 3}
	tenVolts    = adamRange{0x08, -10, 10, 3}
	millivolts  = adamRange{0x03, -500, 500, 2}
)

// adam is an Advantech analog input module, with its ranges set to suit what is wired to it.
type adam struct {
	device  Device
	model   string            // "4118"
	address string            // in ASCII
	inputs  [8]func() float64 // nil where nothing is wired
	ranges  [8]adamRange
	inbox   ascii.Inbox
}

func (c *Cell) newADAM(d Device) *adam {
	a := &adam{device: d, model: d.Model[5:9], address: fmt.Sprintf("%02X", d.UnitID)}
	for ch := range a.inputs {
		a.ranges[ch] = map[string]adamRange{"4018": typeK, "4118": typeT, "4017": tenVolts, "4117": tenVolts}[a.model]
		w, wired := d.Wires["ch"+strconv.Itoa(ch)]
		if !wired {
			continue
		}
		a.inputs[ch] = c.output(w, "degC")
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
	if a.inputs[ch] == nil {
		return math.NaN()
	}
	return a.inputs[ch]()
}

func (a *adam) thermocouples() bool { return a.model[3] == '8' }

func (a *adam) registers() *modbus.Registers {
	r := modbus.NewRegisters()
	for ch, in := range a.ranges {
		r.Word(modbus.Holding, ch, func() uint16 {
			return uint16(clamp((a.value(ch)-in.low)/(in.high-in.low)*65535, "uint16", 16))
		}, nil)
		r.Constant(200+ch, in.code)
		if a.thermocouples() {
			burntOut := func() uint16 { return uint16(level(math.IsNaN(a.value(ch)))) }
			r.Word(modbus.Coils, 200+ch, burntOut, nil)
			r.Word(modbus.Discrete, 200+ch, burntOut, nil)
		}
	}
	name, _ := strconv.ParseUint(a.model, 16, 16) // four digits, from the table of models
	for address, v := range map[int]uint16{210: uint16(name), 211: 0, 212: 0xA106, 213: 0, 220: 0xFF} {
		r.Constant(address, v)
	}
	return r
}

func (a *adam) receive(replies, received []byte) []byte {
	return a.inbox.Commands(replies, received, '\r', a.reply)
}

// reply answers in ASCII. Bad syntax, a bad checksum and another module's address all get silence.
func (a *adam) reply(replies, command []byte) []byte {
	if cut := len(command) - 2; a.device.Checksum {
		if cut < 0 || string(ascii.AppendHex(nil, ascii.Sum(command[:cut]))) != string(command[cut:]) {
			return replies
		}
		command = command[:cut]
	}
	if len(command) < 3 || string(command[1:3]) != a.address || (command[0] != '#' && command[0] != '$') {
		return replies
	}
	if a.model == "4017" && string(command[3:]) == "B" { // its manual does not list $AAB, and bad syntax gets silence
		return replies
	}
	from := len(replies)
	replies = a.answer(replies, string(command[:1])+string(command[3:]))
	if a.device.Checksum {
		replies = ascii.AppendHex(replies, ascii.Sum(replies[from:]))
	}
	return append(replies, '\r')
}

func (a *adam) answer(reply []byte, command string) []byte {
	channel := int(command[len(command)-1] - '0')
	valid := func() []byte { return append(append(reply, '!'), a.address...) }
	switch {
	case command == "#":
		reply = append(reply, '>')
		for ch := range a.inputs {
			reply = a.appendField(reply, ch)
		}
		return reply
	case len(command) == 2 && command[0] == '#' && channel < 8:
		return a.appendField(append(reply, '>'), channel)
	case command == "$M":
		return append(valid(), a.model...)
	case command == "$2":
		return fmt.Appendf(valid(), "%02X06%02X", a.ranges[0].code, 0x40*int(level(a.device.Checksum)))
	case command == "$6":
		return append(valid(), "FF"...)
	case len(command) == 4 && strings.HasPrefix(command, "$8C") && channel < 8:
		return fmt.Appendf(valid(), "C%dR%02X", channel, a.ranges[channel].code)
	case command == "$B" && a.model == "4018":
		var open byte
		for ch := range a.inputs {
			open |= byte(level(math.IsNaN(a.value(ch)))) << ch
		}
		return ascii.AppendHex(valid(), open)
	}
	return append(append(reply, '?'), a.address...)
}

// appendField adds one value. Out of range, the 4017+ and 4018+ fill all seven characters, and the 4100 series sends
// five.
func (a *adam) appendField(reply []byte, ch int) []byte {
	over, under := "+9999", "-0000"
	if strings.HasPrefix(a.model, "40") {
		over, under = "+999999", "-999999"
	}
	switch v, in := a.value(ch), &a.ranges[ch]; {
	case math.IsNaN(v) && a.model == "4018":
		return append(reply, "+888888"...)
	case math.IsNaN(v) || v > in.high:
		return append(reply, over...)
	case v < in.low:
		return append(reply, under...)
	default:
		return ascii.AppendSigned(reply, v, 7, in.decimals)
	}
}

package draft

import (
	"bufio"
	"fmt"
	"io"
)

// Question is one thing that a draft can be told. Form is the shape of its answer.
type Question struct{ Name, Form, Text string }

// Questions lists them in the order that they are asked.
func Questions() []Question {
	return []Question{
		{"name", "NAME", "the cell's name (default shed1)"},
		{"enclosure", "variable|fixed", "the kind of enclosure (default variable)"},
		{"volume-ft3", "FT3", "its volume, or its volumes at 65, 84 and 105 °F, such as 1590,1650,1712"},
		{"walls", "DEVICE", "the thermocouple module: walls on ch0 and ch1, surface on ch2"},
		{"fid", "DEVICE", "the AK analyzer, with basis=carbon or basis=propane"},
		{"barometer", "DEVICE", "a serial barometer"},
		{"analog", "DEVICE", "the analog input module: barometer on ch0, differential pressure on ch1"},
		{"baro-scale", "SCALE", "the barometer on it, such as 0,5,V,800,1100,hPa"},
		{"dp-scale", "SCALE", "the differential pressure transducer on it, such as 4,20,mA,-10,10,inH2O"},
		{"controller", "DEVICE", "the temperature controller"},
		{"relays", "DEVICE", "the relay module"},
		{"relay-roles", "ROLES", "what its relays work, from the first, such as purge,latch,heater"},
	}
}

// DeviceForm explains the answers that describe a device.
const DeviceForm = "A DEVICE is PROFILE,PORT or PROFILE,HOST:PORT, " +
	"then any of unit=, baud=, parity=, data_bits=, kind= and basis=.\n" +
	"`shed devices` lists the profiles, and `shed scan` finds the rest."

// Interview asks each question until its answer is good or blank. It stops at the end of the input.
func (d *Draft) Interview(answers io.Reader, out io.Writer) {
	fmt.Fprintln(out, DeviceForm+"\nPress Enter to pass over a question.")
	lines := bufio.NewScanner(answers)
	for _, q := range Questions() {
		for d.needs(q.Name) {
			fmt.Fprintf(out, "\n%s: %s\n%s> ", q.Name, q.Text, q.Form)
			if !lines.Scan() {
				return
			}
			err := d.Answer(q.Name, lines.Text())
			if err == nil {
				break
			}
			fmt.Fprintln(out, err)
		}
	}
}

// needs reports whether a question is still worth asking.
func (d *Draft) needs(question string) bool {
	has := func(device string) bool { return d.cell.Devices[device] != "" }
	switch question {
	case "baro-scale":
		return has("analog") && !has("barometer")
	case "dp-scale":
		return has("analog")
	case "relay-roles":
		return has("relays")
	}
	return true
}

package simulators

import (
	"bytes"
	"regexp"
	"testing"
)

// wired is a cell at 296.5 K, 101 kPa and 2.5 ppmC with one device, and a way to talk to it.
func wired(t *testing.T, framing Framing, d Device) (*Cell, func(request string) string) {
	t.Helper()
	d.Name = "device"
	c, err := New(Scenario{LagMin: 6}, Layout{Enclosure: "variable", VolumesFt3: [3]float64{1590, 1650, 1712}, FIDRanges: []float64{30, 300},
		Lines: []LineLayout{{Name: "line", Framing: framing, Devices: []Device{d}}}}, 1)
	if err != nil {
		t.Fatal(err)
	}
	c.Step()
	connection := c.Lines()[0].Connect()
	return c, func(request string) string {
		pieces, _ := connection.Receive([]byte(request))
		return string(bytes.Join(pieces, nil))
	}
}

// Each conversation is a request, and then a pattern for its whole reply. 296.5 K is 23.35 °C, and 101 kPa is 29.825 inHg.
func TestTextInstrumentsAnswerInTheirOwnFormats(t *testing.T) {
	wall := map[string]Wire{"ch0": {Signal: "wall_1"}}
	for _, c := range []struct {
		device       Device
		conversation []string
	}{
		{Device{Model: "adam-4018p-ascii", UnitID: 1, Wires: wall}, []string{
			"#010\r", `>\+0*23\.\d+\r`, "#011\r", `>\+888888\r`, "$01M\r", `!014018.*\r`, "$01B\r", `!01FE\r`, "$01Z\r", `\?01\r`, "#020\r", ``}},
		{Device{Model: "adam-4018p-ascii", UnitID: 1, Checksum: true, Wires: wall}, []string{
			"$016\r", ``, "$016BB\r", `!01FF0E\r`}}, // 0x24 + 0x30 + 0x31 + 0x36, and 0x21 + 0x30 + 0x31 + 2 × 0x46
		{Device{Model: "ak-fid"}, []string{
			"\x02 AKON K0\x03", `\x02_AKON 0 2\.\d+ \d+\x03`, "\x02 SNGA K0\x03", `\x02_SNGA 0 OF\x03`,
			"\x02 SREM K0\x03", `\x02_SREM 0\x03`, "\x02 SNKA K0\x03", `\x02_SNKA 0 NA\x03`, "\x02 SNGA K0\x03", `\x02_SNGA 0\x03`,
			"\x02 SEMB K0 M2\x03", `\x02_SEMB 0\x03`, "\x02 SEMB K0 M9\x03", `\x02_SEMB 0 DF\x03`, "\x02 AEMB K0\x03", `\x02_AEMB 0 M2\x03`,
			"\x02 ASTZ K0\x03", `\x02_ASTZ 0 SREM SNGA SARA\x03`, "\x02 AKAK K0\x03", `\x02_AKAK 0 M1 27\S* M2 270\S*\x03`,
			"\x02 XXXX K0\x03", `\x02_\?\?\?\? 0\x03`}},
		{Device{Model: "vaisala-ptb330"}, []string{
			"SEND\r", `SEND\r\n(10\d\d\.\d\d ?){3}\r\n>`, "FORM 4.2 P\r", `FORM 4.2 P\r\nOK\r\n>`, "SEND\r", `SEND\r\n10(09|10)\.\d\d hPa\r\n>`}},
		{Device{Model: "setra-470"}, []string{"P", `  \+29\.8\d+ in Hg   A OK\r\n`, "Q", ``}},
		{Device{Model: "mt-sics"}, []string{"SI\r\n", `S S +0\.0\d g\r\n`, "X\r\n", `ES\r\n`}},
	} {
		_, ask := wired(t, Text, c.device)
		for i := 0; i < len(c.conversation); i += 2 {
			if reply := ask(c.conversation[i]); !regexp.MustCompile("^" + c.conversation[i+1] + "$").MatchString(reply) {
				t.Errorf("%s: %q gets %q", c.device.Model, c.conversation[i], reply)
			}
		}
	}
}

func TestARelayWatchdogTurnsThePurgeOff(t *testing.T) {
	c, ask := wired(t, MBAP, Device{Model: "adam-4068", UnitID: 1, Wires: map[string]Wire{"relay0": {Signal: "purge"}}})
	const closeRelay = "\x00\x01\x00\x00\x00\x06\x01\x05\x00\x10\xff\x00"
	if reply := ask(closeRelay); reply != closeRelay {
		t.Fatalf("%x", reply)
	}
	for second := 1; second <= 32; second++ {
		c.Step()
		if purging := c.Truth().Purging; (second <= 30 && !purging) || (second == 32 && purging) {
			t.Fatalf("after %d s, purging is %t", second, purging)
		}
	}
}

func TestALineFaultSpoilsOnlyWhileItLasts(t *testing.T) {
	const request, sound = "\x00\x01\x00\x00\x00\x06\x01\x01\x00\x10\x00\x01", "\x00\x01\x00\x00\x00\x04\x01\x01\x01\x00"
	for _, kind := range []FaultKind{MissingReply, Exception, WrongUnit} {
		c, ask := wired(t, MBAP, Device{Model: "adam-4068", UnitID: 1})
		if err := c.Cause(Fault{Kind: kind, For: 3e9}); err != nil {
			t.Fatal(err)
		}
		c.Step()
		during := ask(request)
		for range 5 {
			c.Step()
		}
		if after := ask(request); during == sound || after != sound {
			t.Errorf("%s: %x, and then %x", kind, during, after)
		}
	}
}

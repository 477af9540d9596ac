package modbus

import (
	"encoding/hex"
	"strings"
	"testing"
)

func unhex(text string) []byte {
	data, _ := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	return data
}

// 0x4B37 is the cataloged check value of CRC-16/MODBUS.
func TestTheCRCHasItsCheckValue(t *testing.T) {
	if got := CRC16([]byte("123456789")); got != 0x4B37 {
		t.Errorf("%04X", got)
	}
}

func TestARequestIsFoundAmongNoise(t *testing.T) {
	for name, c := range map[string]struct {
		next          func([]byte) (frame, rest []byte)
		stream        []byte
		frame, remain string
	}{
		"RTU":              {NextRTU, unhex("ff 01 03 0000 000a c5cd 07"), "01030000000ac5cd", "07"},
		"RTU, a bad CRC":   {NextRTU, unhex("01 03 0000 000a c5ce"), "", "030000000ac5ce"},
		"TCP":              {NextMBAP, unhex("0001 0000 0006 01 03 0000 0001 00"), "000100000006010300000001", "00"},
		"TCP, cut short":   {NextMBAP, unhex("0001 0000 0006 01 03"), "", "0001000000060103"},
		"TCP, too long":    {NextMBAP, unhex("0001 0000 0fff 01 03"), "", ""},
		"ASCII":            {NextASCII, []byte("x:010300000001FB\r\n"), "010300000001fb", ""}, // 1 + 3 + 1 + 0xFB = 0x100
		"ASCII, a bad LRC": {NextASCII, []byte(":010300000001FC\r\n"), "", ""},
	} {
		frame, rest := c.next(c.stream)
		if hex.EncodeToString(frame) != c.frame || hex.EncodeToString(rest) != c.remain {
			t.Errorf("%s: %x, and then %x", name, frame, rest)
		}
	}
}

// The requests are made in order. 1.5 is 3FC00000, and 2.0 is 40000000.
func TestRequestsAreAnsweredAsTheSpecificationSays(t *testing.T) {
	var coil, word uint16
	value := 1.5
	r := NewRegisters()
	r.Variable(Coils, 0, &coil, nil)
	r.Variable(Holding, 0, &word, nil)
	r.Constant(1, 0x1234)
	r.Float(2, "CDAB", func() float64 { return value }, func(v float64) bool { value = v; return v < 10 })
	for _, c := range [][2]string{
		{"05 0000 ff00", "05 0000 ff00"}, {"01 0000 0001", "01 01 01"}, {"05 0000 1234", "85 03"},
		{"0f 0000 0001 01 00", "0f 0000 0001"}, {"01 0000 0001", "01 01 00"},
		{"06 0000 0007", "06 0000 0007"}, {"03 0000 0004", "03 08 0007 1234 0000 3fc0"},
		{"10 0002 0002 04 0000 4000", "10 0002 0002"}, {"03 0002 0002", "03 04 0000 4000"},
		{"10 0002 0002 04 0000 4200", "90 03"}, {"06 0002 0000", "86 02"}, {"06 0001 0000", "86 02"},
		{"03 0003 0002", "83 02"}, {"03 0000 007e", "83 03"}, {"2b 0000 0000", "ab 01"},
	} {
		if got := r.Serve(unhex(c[0])); string(got) != string(unhex(c[1])) {
			t.Errorf("%s: %x; want %s", c[0], got, c[1])
		}
	}
}

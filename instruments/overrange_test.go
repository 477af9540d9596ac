package instruments

import (
	"slices"
	"strings"
	"testing"
)

func TestAnADAMSaysWhichEndItIsPast(t *testing.T) {
	for _, c := range []struct {
		field, openBits string
		want            End
	}{
		{"+9999", "00", Top}, {"+999999", "00", Top}, {"+999999", "02", Top}, {"+400.00", "00", Top},
		{"-0000", "00", Bottom}, {"-999999", "00", Bottom}, {"+888888", "00", 0},
	} {
		port := &script{t: t, replies: adamReplies()}
		port.replies["#1A\r"], port.replies["$1AB\r"] = ">+021.50"+c.field+adamRest, "!1A"+c.openBits+"\r"
		if got := read(linkTo(t, port, Serial, adamDevice()), "p"); got.Quality != OutOfRange || got.Beyond != c.want {
			t.Errorf("%+v: %+v", c, got)
		}
	}
}

// The analyzer is on its range of 300 ppmC. Its profile knows 17 as over range, and knows no other make's number.
func TestAnAKAnalyzerIsOverRangeWhateverElseItReports(t *testing.T) {
	for _, c := range []struct {
		reply, faults string
		over          bool
		doubted       float64
	}{
		{"3 312", "17", true, 0},
		{"3 312", "17 27", true, 0},
		{"3 312", "27 17", true, 0},
		{"3 312", "8", true, 0},
		{"0 #312", "", true, 0},
		{"0 #9999", "", true, 0},
		{"3 250", "27", false, 250},
		{"0 #31.5", "", false, 31.5},
		{"3 #", "1", false, 0},
	} {
		port := &script{t: t, replies: akReplies("\x02 AKON "+c.reply+"\x03", "SMGA", c.faults)}
		if got := read(linkTo(t, port, Serial, akDevice("carbon")), AKConcentration); got.Good() || got.OverRange() != c.over || got.Doubted != c.doubted {
			t.Errorf("%+v: %+v", c, got)
		}
	}
}

// once gives one reply in place of its script's.
type once struct {
	*script
	request, reply string
}

func (o *once) Write(request []byte) error {
	err := o.script.Write(request)
	if string(request) == o.request {
		o.waiting, o.request = []byte(o.reply), ""
	}
	return err
}

func TestOneDamagedReplyIsNotOverRange(t *testing.T) {
	port := &once{script: &script{t: t, replies: adamReplies()}}
	l := linkTo(t, port, Serial, adamDevice())
	read(l, "p")
	port.request, port.reply = "#1A\r", ">+021.50+812.34"+adamRest
	if wantReading(t, port.reply, read(l, "p"), -12.34); port.request != "" {
		t.Error("the damaged reply was never sent")
	}
}

func TestAModbusCodeOrBoundSaysWhichEndItIsPast(t *testing.T) {
	point := Point{Table: Holding, Address: new(0), Type: Int16, Invalid: []float64{32767, -32768}, Min: new(-5.0), Max: new(100.0)}
	for word, want := range map[string]End{"7F FF": Top, "00 65": Top, "80 00": Bottom, "FF FA": Bottom, "00 64": 0} {
		port := &script{t: t, replies: map[string]string{rtu("07 03 00 00 00 01"): rtu("07 03 02" + word)}}
		if got := read(linkTo(t, port, ModbusRTU, modbusDevice(map[string]Point{"p": point})), "p"); got.Beyond != want || got.Good() != (want == 0) {
			t.Errorf("%s: %+v", word, got)
		}
	}
}

// The controller holds a set point of 90, and its sensor reads 88 or is open.
func TestAControllerThatLosesItsSensorCanStillBeTurnedDown(t *testing.T) {
	const sound, open = "00 58", "7F FF"
	for _, c := range []struct {
		sensor  []string
		value   float64
		word    string
		written bool
	}{
		{[]string{sound, open}, 60, "00 3C", true},
		{[]string{sound, open}, 95, "00 5F", false},
		{[]string{open}, 60, "00 3C", false}, // it may not be the device that its profile says
	} {
		device := modbusDevice(map[string]Point{"set": {Table: Holding, Address: new(1), Type: Int16, Unit: DegF},
			"process": {Table: Holding, Address: new(0), Type: Int16, Unit: DegF, Invalid: []float64{32767}}})
		device.Guard = "process"
		write := rtu("07 06 00 01" + c.word)
		port := &script{t: t, replies: map[string]string{write: write, rtu("07 03 00 01 00 01"): rtu("07 03 02" + c.word)}}
		l := linkTo(t, port, ModbusRTU, device)
		for _, sensor := range c.sensor {
			port.replies[rtu("07 03 00 00 00 02")] = rtu("07 03 04" + sensor + "00 5A")
			l.Poll(nil)
		}
		err := l.Write("d", "set", c.value, DegF)
		if slices.Contains(port.asked, write) != c.written || (err == nil) != c.written || (err != nil && !strings.Contains(err.Error(), "not good")) {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

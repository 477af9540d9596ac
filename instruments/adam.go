package instruments

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"sheddaq/instruments/internal/wire"
)

const adamChannels = 8

// adamDriver reads an Advantech ADAM analog input module in its ASCII protocol, in engineering units.
type adamDriver struct {
	config *DeviceConfig
	line   *wire.Line
	// channels are the module's own numbers, in the order of the points.
	channels []int
	// address is the module's address in hex. A valid reply begins with valid, and a refusal with refusal.
	address, valid, refusal string
	request                 []byte  // a buffer that each exchange reuses
	lastOnLine              *string // the last values that any module on the line gave

	untilSettings int
	codes         [adamChannels]int
	enabled       uint64
	reportsOpen   bool
	// has records whether the module has each optional command, once that is known.
	has map[string]bool
}

func newADAMDriver(config *DeviceConfig, names []string, line *wire.Line, lastOnLine *string) *adamDriver {
	address := fmt.Sprintf("%02X", *config.UnitID)
	a := &adamDriver{config: config, line: line, address: address, valid: "!" + address, refusal: "?" + address,
		has: map[string]bool{}, lastOnLine: lastOnLine}
	for _, name := range names {
		a.channels = append(a.channels, *config.Points[name].Address)
	}
	return a
}

var (
	errADAMRefused  = errors.New("the module refused the command")
	errADAMChecksum = errors.New("the reply's checksum is wrong; check the line for noise")
)

// adamTries is the most times that a request is sent while its replies come back damaged.
const adamTries = 8

func adamChecksum(text string) string {
	var sum byte
	for _, b := range []byte(text) {
		sum += b
	}
	return fmt.Sprintf("%02X", sum)
}

// findADAM finds a line that starts as the reply should, or as this module's refusal.
func findADAM(prefix, refusal string, received []byte) (start, end int) {
	for at := 0; ; at = end {
		length := bytes.IndexByte(received[at:], '\r')
		if length < 0 {
			return 0, 0
		}
		end = at + length + 1
		for _, opening := range []string{prefix, refusal} {
			if i := lastOpening(received[at:end], opening); i >= 0 {
				return at + i, end
			}
		}
	}
}

// lastOpening does what bytes.LastIndex does. It is faster on short lines, because it computes no hash.
func lastOpening(line []byte, opening string) int {
	for i := len(line) - len(opening); i >= 0; i-- {
		if line[i] == opening[0] && string(line[i:i+len(opening)]) == opening {
			return i
		}
	}
	return -1
}

// ask sends "$AA…" or "#AA" and returns the data of the reply.
func (a *adamDriver) ask(lead, command string) (data string, err error) {
	for range adamTries {
		data, err = a.askOnce(lead, command)
		if !errors.Is(err, errADAMChecksum) {
			break
		}
	}
	return data, err
}

func (a *adamDriver) askOnce(lead, command string) (string, error) {
	prefix := a.valid
	if lead == "#" {
		prefix = ">" // this reply does not name its module, so all modules share one peer number
	}
	a.request = append(append(append(a.request[:0], lead...), a.address...), command...)
	if a.config.Checksum {
		a.request = append(a.request, adamChecksum(string(a.request))...)
	}
	a.request = append(a.request, '\r')
	frame, err := a.line.Exchange(0, a.request, func(b []byte) (int, int) { return findADAM(prefix, a.refusal, b) })
	if err != nil {
		return "", err
	}
	reply := string(frame[:len(frame)-1])
	if a.config.Checksum {
		cut := max(0, len(reply)-2)
		if reply[cut:] != adamChecksum(reply[:cut]) {
			return "", errADAMChecksum
		}
		reply = reply[:cut]
	}
	data, ok := strings.CutPrefix(reply, prefix)
	if !ok {
		return "", errADAMRefused
	}
	return data, nil
}

// hex reads a setting that is sent as hex digits after the text in before. It needs the same reply twice in a row.
func (a *adamDriver) hex(command, before string, digits int) (uint64, error) {
	var replies [2]string
	for try := range adamTries {
		reply, err := a.ask("$", command)
		if err != nil {
			return 0, err
		}
		replies = [2]string{replies[1], reply}
		if try > 0 && replies[0] == replies[1] {
			break
		}
	}
	text, ok := strings.CutPrefix(replies[0], before)
	n, err := strconv.ParseUint(text, 16, 32)
	if !ok || err != nil || len(text) != digits || replies[0] != replies[1] {
		return 0, fmt.Errorf("the replies %q to $AA%s cannot be trusted", replies, command)
	}
	return n, nil
}

func (a *adamDriver) readSettings() error {
	settings, err := a.hex("2", "", 6)
	if err != nil {
		return err
	}
	if settings&3 != 0 {
		return errors.New("the module's data format is percent or hex; set it to engineering units")
	}
	a.enabled, a.reportsOpen = 0xFF, false
	if a.knows("6") {
		if a.enabled, err = a.hex("6", "", 2); err != nil {
			delete(a.has, "6")
			return err
		}
	}
	for _, channel := range a.channels {
		code, err := a.hex(fmt.Sprint("8C", channel), fmt.Sprintf("C%dR", channel), 2)
		if errors.Is(err, errADAMRefused) {
			code = settings >> 16 // an older module has one range for all channels
		} else if err != nil {
			return err
		}
		a.codes[channel] = int(code)
		a.reportsOpen = a.reportsOpen || a.config.Ranges[int(code)].Unit == DegC // only a thermocouple burns out
	}
	a.reportsOpen = a.reportsOpen && a.knows("B")
	return nil
}

// knows finds out whether the module has a command. One that lacks it may refuse it, or say nothing.
func (a *adamDriver) knows(command string) bool {
	if has, known := a.has[command]; known {
		return has
	}
	for range silencesBeforeProbe {
		if _, err := a.ask("$", command); err == nil || errors.Is(err, errADAMRefused) {
			a.has[command] = err == nil
			return err == nil
		}
	}
	if _, err := a.ask("$", "2"); err == nil { // the module is alive, so it lacks the command
		a.has[command] = false
	}
	return false
}

// adamSettingsEvery is the number of polls between reads of the settings. It is large because they take about twenty
// requests. A change of range is still noticed: it silences the module for seconds, and a failed poll forces a read.
const adamSettingsEvery = 600

func (a *adamDriver) poll(readings []Reading) error {
	if a.untilSettings == 0 {
		if err := a.readSettings(); err != nil {
			return err
		}
		a.untilSettings = adamSettingsEvery
	}
	left := a.untilSettings - 1
	a.untilSettings = 0
	data, err := a.readAll()
	if err != nil {
		return err
	}
	open, err := a.openChannels()
	if err != nil {
		return err
	}
	a.untilSettings = left
	fields, err := adamFields(data, a.enabled)
	if err != nil {
		return err
	}
	for i, channel := range a.channels {
		r, known := a.config.Ranges[a.codes[channel]]
		switch value := adamValue(fields[channel], r); {
		case a.enabled>>channel&1 == 0:
			readings[i] = Missing(Fault, "the channel is switched off in the module")
		case !known:
			readings[i] = Missing(Fault, fmt.Sprintf("range code %#x is not in the profile", a.codes[channel]))
		case open>>channel&1 == 1 && !value.OverRange():
			readings[i] = Missing(Fault, "the sensor is open, or beyond its range; check it and its wiring")
		default:
			readings[i] = value
		}
	}
	return nil
}

// readAll reads all channels, and asks again if the reply equals the last one on the line. A reply does not name its
// module, so an equal one may be a duplicate of another module's.
func (a *adamDriver) readAll() (string, error) {
	data, err := a.ask("#", "")
	if err == nil && data == *a.lastOnLine {
		data, err = a.ask("#", "")
		if err == nil && data != *a.lastOnLine {
			a.line.Drain() // the line may be one reply behind
			data, err = a.ask("#", "")
		}
	}
	if err == nil {
		*a.lastOnLine = data
	}
	return data, err
}

func (a *adamDriver) openChannels() (uint64, error) {
	if !a.reportsOpen {
		return 0, nil
	}
	text, err := a.ask("$", "B")
	if err != nil {
		delete(a.has, "B") // the module may have been replaced
		return 0, err
	}
	return strconv.ParseUint(text, 16, 8)
}

// adamFields splits on the signs, because a value that is out of range can be shorter than the others. A module
// may leave out the channels that are switched off.
func adamFields(data string, enabled uint64) (fields [adamChannels]string, err error) {
	parts := make([]string, 0, adamChannels+1)
	for rest := strings.TrimSpace(data); rest != "" && len(parts) <= adamChannels; {
		length := 1
		for length < len(rest) && !isSign(rest[length]) {
			length++
		}
		parts, rest = append(parts, strings.TrimSpace(rest[:length])), rest[length:]
	}
	all := len(parts) == adamChannels
	for channel := range fields {
		if !all && enabled>>channel&1 == 0 {
			continue
		}
		if len(parts) == 0 {
			return fields, fmt.Errorf("the reply %.80q has too few values", data)
		}
		fields[channel], parts = parts[0], parts[1:]
	}
	if len(parts) > 0 {
		return fields, fmt.Errorf("the reply %.80q has too many values", data)
	}
	return fields, nil
}

func isSign(b byte) bool { return b == '+' || b == '-' }

// adamCodes are what the various models send in place of a value. +888888 is an open input, which is at neither end.
var adamCodes = map[string]End{"+9999": Top, "+999999": Top, "-0000": Bottom, "-999999": Bottom, "+888888": 0}

func adamValue(field string, r Range) Reading {
	v, ok := decimal(field)
	switch {
	case !ok || len(field) != 7 || !isSign(field[0]) || !strings.Contains(field, ".") || strings.ContainsAny(field, "eE"):
		if end, isCode := adamCodes[field]; isCode {
			return Past(end, field+" means that the input is open or beyond its range; check the sensor and its wiring")
		}
		return Missing(Fault, fmt.Sprintf("%q is not a value", field))
	case v <= r.Low || v >= r.High:
		return Past(EndOf(v, r.Low, r.High), fmt.Sprintf("%s is at the end of the range; check the sensor and its wiring", field))
	}
	return good(v, r.Unit)
}

func (*adamDriver) write(int, float64, Unit) error { return errReadOnly }

// traffic counts the read of all channels five times over, since the module takes about 100 ms to start it.
func (*adamDriver) traffic() (requests, bytes int) { return 5 + 1, 4 + 58 + 5 + 6 }

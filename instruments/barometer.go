package instruments

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"sheddaq/instruments/internal/wire"
)

// barometerDriver reads a Vaisala PTB330 or a Setra 470: a command, answered by one line.
type barometerDriver struct {
	config    *DeviceConfig
	line      *wire.Line
	formatted bool
	request   []byte // a buffer that each exchange reuses
	// lastSuffix is what followed the number in a Setra's last reading, and setraMatch holds its parts.
	lastSuffix string
	setraMatch []string
}

// findLine finds the first whole line that is wanted. Echoes, prompts and blank lines come before it.
func findLine(received []byte, wanted func(line []byte) bool) (start, end int) {
	for line := range bytes.Lines(received) {
		end = start + len(line)
		if line[len(line)-1] == '\n' && wanted(trimLine(line)) {
			return start, end
		}
		start = end
	}
	return 0, 0
}

func trimLine(line []byte) []byte { return bytes.Trim(line, "> \r\n") }

func (b *barometerDriver) ask(request string, wanted func([]byte) bool) (string, error) {
	b.request = append(b.request[:0], request...)
	line, err := b.line.Exchange(0, b.request, func(received []byte) (int, int) { return findLine(received, wanted) })
	if u, ok := errors.AsType[*wire.Unanswered](err); ok && u.Cause == "" && u.Text(b.request) != "" {
		u.Cause = otherFormat(u.Text(b.request))
	}
	return string(trimLine(line)), err
}

func (b *barometerDriver) poll(readings []Reading) error {
	if b.config.Protocol == Setra {
		line, err := b.ask("P", func(line []byte) bool { return len(line) > 0 && string(line) != "P" })
		readings[0] = b.parseSetra(line)
		return err
	}
	if !b.formatted && b.config.Format != "" {
		// S ends continuous output. Firmware differs in how it acknowledges FORM, so the reading's shape is the proof.
		if err := b.line.Send([]byte("S\r" + b.config.Format + "\r")); err != nil {
			return err
		}
		b.line.Drain()
	}
	request := "SEND\r"
	if b.config.UnitID != nil {
		request = fmt.Sprintf("SEND %d\r", *b.config.UnitID)
	}
	isValue := func(line []byte) bool { return len(line) > 0 && bytes.ContainsAny(line[:1], "0123456789*") }
	line, err := b.ask(request, isValue)
	readings[0] = parsePTB330(line, b.config.Points["pressure"].Unit)
	b.formatted = err == nil
	return err
}

func pressure(number, unitName string) Reading {
	var unit Unit
	v, ok := decimal(number)
	if err := unit.UnmarshalText([]byte(unitName)); err != nil || !ok || measures[unit].base != "Pa" {
		return Missing(Fault, fmt.Sprintf("%.40q is not a pressure with its unit", number+" "+unitName))
	}
	return good(v, unit)
}

// parsePTB330 takes one number and its unit. With more, it could not tell station pressure from QNH.
func parsePTB330(line string, assumed Unit) Reading {
	switch fields := strings.Fields(line); {
	case strings.Contains(line, "*"):
		return Missing(Fault, "the barometer has no value; ERRS on its serial line lists its faults")
	case len(fields) == 2:
		return pressure(fields[0], fields[1])
	case len(fields) == 1:
		return pressure(fields[0], string(assumed))
	}
	return Missing(Fault, otherFormat(line))
}

func otherFormat(line string) string {
	return fmt.Sprintf(`%.40q is not one pressure, such as "1013.25 hPa"; `, line) +
		"check the device's `profile`, and its `format`: " + `a PTB330 needs FORM 4.2 P " " U #RN`
}

// A Setra's reading is a number of setraNumber characters, sign included, and then a suffix with the unit and mode.
const setraNumber = 8

var setraSuffix = regexp.MustCompile(`^ *([A-Za-z][A-Za-z2 ]*?) +([AT])( +OK)?( +SEA LEVEL)?$`)

// parseSetra matches the suffix only when it changes, because the match costs more than the rest of a poll.
func (b *barometerDriver) parseSetra(line string) Reading {
	cut := min(len(line), setraNumber)
	number, suffix := line[:cut], line[cut:]
	if suffix != b.lastSuffix {
		b.lastSuffix, b.setraMatch = suffix, setraSuffix.FindStringSubmatch(suffix)
	}
	switch m := b.setraMatch; {
	case m == nil || !isSign(number[0]) || strings.Trim(number[1:], " 0123456789.") != "":
		return Missing(Fault, fmt.Sprintf(`the barometer answered %.40q, which is not a reading such as "+29.9213 in Hg A OK"; `+
			"check its output format, and the device's `profile`", line))
	case m[2] == "T":
		return Missing(Fault, "the barometer is tared; clear the tare so that it reads absolute pressure")
	case m[4] != "":
		return Missing(Fault, "the barometer corrects to sea level; turn that off so that it reads station pressure")
	default:
		return pressure(strings.ReplaceAll(number, " ", ""), m[1])
	}
}

func (*barometerDriver) write(int, float64, Unit) error { return errReadOnly }

func (*barometerDriver) traffic() (requests, bytes int) { return 1, 32 }

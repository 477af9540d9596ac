package instruments

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

const (
	stx = 0x02
	etx = 0x03
)

// akReply is the inside of an AK frame.
type akReply struct {
	// status counts changes in the set of faults; 0 means that there are none. It is not an error code.
	status byte
	data   []string
}

// akRefusal is an analyzer's refusal of a command. It can come with a status of 0.
type akRefusal string

const akLocalMode, akBusy, akUnknown akRefusal = "OF", "BS", "????"

var akRefusals = map[akRefusal]string{
	akUnknown: "it does not know the command, or received it damaged", akBusy: "it is busy",
	"SE": "the parameters are malformed", "DF": "the parameters are wrong",
	"NA": "the function is not available", akLocalMode: "it is in local mode",
}

func (r akRefusal) Error() string {
	return fmt.Sprintf("the analyzer refused (%s): %s", string(r), akRefusals[r])
}

// findAK finds the last whole frame that answers a code. The byte after STX differs between makes, and is ignored.
func findAK(code string, received []byte) (start, end int) {
	for at := 0; ; {
		length := bytes.IndexByte(received[at:], etx) + 1
		if length == 0 {
			return start, end
		}
		if open := bytes.LastIndexByte(received[at:at+length], stx); open >= 0 {
			f := received[at+open : at+length]
			if len(f) >= 9 && (string(f[2:6]) == code || akRefusal(f[2:6]) == akUnknown) &&
				f[6] == ' ' && f[7] >= '0' && f[7] <= '9' && f[8] <= ' ' {
				start, end = at+open, at+length
			}
		}
		at += length
	}
}

// parseAK reads a frame that findAK found, and stores its data in buffer. It drops the channel (Kn), which Emerson puts
// before data and refusals.
func parseAK(frame []byte, buffer []string) (akReply, error) {
	reply := akReply{status: frame[7] - '0', data: buffer[:0]}
	body := frame[8 : len(frame)-1]
	for _, b := range body {
		if b > '~' || (b < ' ' && b != '\r' && b != '\n') {
			return reply, errors.New("the reply holds bytes that are not text; check the line for noise, and its parity")
		}
	}
	if frame[2] == '?' {
		return reply, akUnknown
	}
	for token := range strings.FieldsSeq(string(body)) {
		if _, ok := akRefusals[akRefusal(token)]; ok {
			return reply, akRefusal(token)
		}
		if len(token) < 2 || token[0] != 'K' || strings.Trim(token[1:], "0123456789") != "" {
			reply.data = append(reply.data, token)
		}
	}
	return reply, nil
}

// decimal reads a number as instruments print them. Unlike strconv, it takes no "NaN", "Inf" or hexadecimal.
func decimal(text string) (float64, bool) {
	for i := range len(text) {
		if b := text[i]; (b < '0' || b > '9') && b != '.' && b != '+' && b != '-' && b != 'e' && b != 'E' {
			return 0, false
		}
	}
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil && math.Abs(v) < largestFloat
}

// value reads one concentration. A lone # stands for no value, and # before a number restricts its validity.
func (r akReply) value(index int, toCarbon float64) Reading {
	if index >= len(r.data) {
		return Missing(Fault, fmt.Sprintf("the reply has no value number %d; check value_index", index))
	}
	token := r.data[index]
	v, ok := decimal(token)
	switch {
	case token == "#":
		return Missing(Fault, "the analyzer has no value to give (#): it has no flame, or is still cold")
	case token[0] == '#':
		return restricted(token, toCarbon)
	case !ok:
		return Missing(Fault, fmt.Sprintf("%q is not a number", token))
	case v*toCarbon > 1e6:
		return Missing(Fault, fmt.Sprintf("%s is more than pure gas, and may be the time stamp; check value_index", token))
	}
	return good(v*toCarbon, PPMC)
}

// restricted reads a value such as "#31.5". It keeps the number, because only its size shows whether the analyzer is over
// range or cold. A number that begins with 9999 is a code for over range.
func restricted(token string, toCarbon float64) Reading {
	r := Missing(OutOfRange, fmt.Sprintf("the analyzer restricts its value (%s): it is beyond its range, or still cold", token))
	if v, ok := decimal(token[1:]); ok {
		r.Doubted, r.Unit = v*toCarbon, PPMC
	}
	if strings.HasPrefix(token, "#9999") {
		r.Beyond = Top
	}
	return r
}

// perRange reads "M1 30 M2 300 …".
func (r akReply) perRange(toCarbon float64) (values [AKRanges]float64) {
	for i := 0; i+1 < len(r.data); i++ {
		if v, ok := decimal(r.data[i+1]); ok && rangeNumber(r.data[i]) > 0 {
			values[rangeNumber(r.data[i])-1] = v * toCarbon
		}
	}
	return values
}

// rangeNumber reads "M2". It is 0 for any other token.
func rangeNumber(token string) int {
	if len(token) == 2 && token[0] == 'M' && token[1] >= '1' && token[1] < '1'+AKRanges {
		return int(token[1] - '0')
	}
	return 0
}

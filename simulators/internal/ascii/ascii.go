// Package ascii has what the simulated instruments that speak text share.
package ascii

import (
	"bytes"
	"math"
	"strconv"
)

// Inbox is what a text device has received, and not yet acted on.
type Inbox struct {
	received []byte
	taken    int
}

// longestCommand is how much of a command that has no end yet a device keeps.
const longestCommand = 256

func (in *Inbox) add(received []byte) {
	left := in.received[max(in.taken, len(in.received)-longestCommand):]
	in.received, in.taken = append(append(in.received[:0], left...), received...), 0
}

// next is the next whole command, without its end. It is valid until the next add.
func (in *Inbox) next(end byte) (command []byte, found bool) {
	rest := in.received[in.taken:]
	length := bytes.IndexByte(rest, end)
	if length < 0 {
		return nil, false
	}
	in.taken += length + 1
	return rest[:length], true
}

// Commands adds bytes to the inbox, and has answer add its reply to each command that they complete.
func (in *Inbox) Commands(replies, received []byte, end byte, answer func(replies, command []byte) []byte) []byte {
	in.add(received)
	for command, found := in.next(end); found; command, found = in.next(end) {
		replies = answer(replies, command)
	}
	return replies
}

// AppendSigned is fmt's "%+07.3f" for a width of 7 and 3 decimals, at a fraction of its cost.
func AppendSigned(text []byte, v float64, width, decimals int) []byte {
	var room [24]byte
	digits, sign := strconv.AppendFloat(room[:0], math.Abs(v), 'f', decimals, 64), byte('+')
	if math.Signbit(v) {
		sign = '-'
	}
	text = append(text, sign)
	for range width - 1 - len(digits) {
		text = append(text, '0')
	}
	return append(text, digits...)
}

func AppendHex(text []byte, b byte) []byte {
	const digits = "0123456789ABCDEF"
	return append(text, digits[b>>4], digits[b&15])
}

func Sum(text []byte) (sum byte) {
	for _, b := range text {
		sum += b
	}
	return sum
}

// Package ascii holds the code that the simulated text instruments share.
package ascii

import (
	"bytes"
	"math"
	"strconv"
)

// Inbox is what a text device has received, and not yet acted on.
type Inbox struct{ pending []byte }

// longestCommand is the most bytes of an unfinished command that a device keeps.
const longestCommand = 256

// Commands adds bytes to the inbox, and has answer add its reply to each command that they complete.
func (in *Inbox) Commands(replies, received []byte, end byte, answer func(replies, command []byte) []byte) []byte {
	in.pending = append(in.pending, received...)
	rest := in.pending
	for i := bytes.IndexByte(rest, end); i >= 0; i = bytes.IndexByte(rest, end) {
		replies = answer(replies, rest[:i])
		rest = rest[i+1:]
	}
	in.pending = append(in.pending[:0], rest[max(0, len(rest)-longestCommand):]...)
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

// AppendHex adds a byte as two uppercase hex digits.
func AppendHex(text []byte, b byte) []byte {
	const digits = "0123456789ABCDEF"
	return append(text, digits[b>>4], digits[b&15])
}

// Sum is the sum of the bytes, modulo 256.
func Sum(text []byte) (sum byte) {
	for _, b := range text {
		sum += b
	}
	return sum
}

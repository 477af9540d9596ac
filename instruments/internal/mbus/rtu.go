package mbus

import (
	"bytes"
	"errors"

	"github.com/goburrow/modbus"

	"sheddaq/instruments/internal/wire"
)

func exchangeRTU(line *wire.Line, request []byte) ([]byte, error) {
	reply, err := line.Exchange(request[0], request, func(received []byte) (int, int) {
		return findRTU(request, received)
	})
	if u, ok := errors.AsType[*wire.Unanswered](err); ok {
		other := bytes.Clone(request)
		for _, other[0] = range u.Stray {
			if _, end := findRTU(other, u.Stray); end > 0 && other[0] != request[0] {
				u.Cause = otherUnit(request[0], other[0])
			}
		}
	}
	return reply, err
}

var crcChecker = modbus.NewRTUClientHandler("")

// findRTU scans past noise and echo for a frame with the right unit id, function, length and CRC.
func findRTU(request, received []byte) (start, end int) {
	for start = range received {
		if received[start] != request[0] {
			continue
		}
		length := replyLength(request[1:], received[start+1:])
		end = start + 1 + length + 2 // unit id, PDU, CRC
		if length == 0 || end > len(received) {
			continue
		}
		if request[1] <= ReadInput && bytes.HasPrefix(received[start:], request) {
			continue // the echo of a read
		}
		if _, err := crcChecker.Decode(received[start:end]); err == nil {
			return start, end
		}
	}
	return 0, 0
}

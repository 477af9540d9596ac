package modbus

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"

	"sheddaq/simulators/internal/ascii"
)

// CRC16 is the Modbus RTU checksum. It is 0 over a frame that ends in its correct checksum.
func CRC16(data []byte) uint16 {
	crc := uint16(0xFFFF)
	for _, b := range data {
		crc ^= uint16(b)
		for range 8 {
			crc = crc>>1 ^ 0xA001*(crc&1)
		}
	}
	return crc
}

// NextRTU finds the first request in a stream, passing over bytes that do not start one.
func NextRTU(stream []byte) (frame, rest []byte) {
	for ; len(stream) >= 8; stream = stream[1:] {
		length := 8
		registers, oneCoil := stream[1] == 16 && int(stream[6]) == 2*int(stream[5]), stream[1] == 15 && stream[6] == 1
		if stream[4] == 0 && (registers || oneCoil) {
			length = 9 + int(stream[6])
		}
		if len(stream) < length {
			break
		}
		if CRC16(stream[:length]) == 0 {
			return stream[:length], stream[length:]
		}
	}
	return nil, stream
}

// NextMBAP finds the first Modbus TCP request in a stream. A header that cannot be one empties the stream.
func NextMBAP(stream []byte) (frame, rest []byte) {
	if len(stream) < 8 {
		return nil, stream
	}
	switch length := 6 + int(binary.BigEndian.Uint16(stream[4:])); {
	case length < 8 || length > 260:
		return nil, nil
	case len(stream) >= length:
		return stream[:length], stream[length:]
	}
	return nil, stream
}

// NextASCII finds the first request in a stream, as bytes: the unit id, the PDU and the LRC.
func NextASCII(stream []byte) (frame, rest []byte) {
	for {
		line, after, whole := bytes.Cut(stream, []byte("\r\n"))
		if !whole {
			return nil, line
		}
		stream = after
		frame, err := hex.AppendDecode(nil, line[bytes.LastIndexByte(line, ':')+1:])
		if err == nil && len(frame) >= 3 && ascii.Sum(frame) == 0 {
			return frame, stream
		}
	}
}

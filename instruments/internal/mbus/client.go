// Package mbus joins goburrow/modbus's client and framing to a [wire.Line], in place of its own transports,
// which can return another register's value after one late reply.
package mbus

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/goburrow/modbus"

	"sheddaq/instruments/internal/wire"
)

// Function codes of the four reads.
const (
	ReadCoils    = modbus.FuncCodeReadCoils
	ReadDiscrete = modbus.FuncCodeReadDiscreteInputs
	ReadHolding  = modbus.FuncCodeReadHoldingRegisters
	ReadInput    = modbus.FuncCodeReadInputRegisters
)

// Exception is a device's refusal of a request.
type Exception byte

var meanings = map[Exception]string{
	1:  "the device lacks this function; check the point's `table`",
	2:  "no such address; addresses count from 0, so the manual's 40001 is holding register 0",
	3:  "the value is out of range",
	4:  "the device failed",
	5:  "the device took the request, and needs longer to carry it out; raise the link's `pause`",
	6:  "the device is busy; if that lasts, raise the link's `pause`",
	7:  "the device cannot carry that out in its present mode",
	8:  "the device found a parity error in its own memory, and may need service; the line is sound",
	10: "the gateway has no path to it; check `unit_id`",
	11: "the device behind the gateway does not answer",
}

func (e Exception) Error() string {
	return fmt.Sprintf("Modbus exception %02d (%s)", byte(e), cmp.Or(meanings[e], "the maker's own: see its manual"))
}

// Lasting reports whether the same request would be refused again.
func (e Exception) Lasting() bool { return e >= 1 && e <= 4 }

// Absent reports whether the device says that it has no such register.
func (e Exception) Absent() bool { return e == 1 || e == 2 }

// Bus is the Modbus side of one line.
type Bus struct {
	line      *wire.Line
	transport modbus.Transporter
}

// NewBus frames requests as Modbus TCP on a tagged line, and as RTU on any other.
func NewBus(line *wire.Line) *Bus {
	if line.Tagged {
		return &Bus{line, tcpTransport{line}}
	}
	return &Bus{line, &serialTransport{line: line, exchange: exchangeRTU}}
}

// NewASCIIBus frames requests as Modbus ASCII.
func NewASCIIBus(line *wire.Line) *Bus {
	return &Bus{line, &serialTransport{line: line, exchange: exchangeASCII}}
}

func otherUnit(asked, answered byte) string {
	return fmt.Sprintf("unit %d was asked, and unit %d answered; check `unit_id`", asked, answered)
}

// Unit is a client of one device.
type Unit struct {
	id     byte
	line   *wire.Line
	client modbus.Client
}

// Unit returns the client of one unit id. The handlers serve only as packagers, and are never connected.
func (b *Bus) Unit(id byte) Unit {
	if b.line.Tagged {
		packager := modbus.NewTCPClientHandler("")
		packager.SlaveId = id
		return Unit{id, b.line, modbus.NewClient2(packager, b.transport)}
	}
	packager := modbus.NewRTUClientHandler("")
	packager.SlaveId = id
	return Unit{id, b.line, modbus.NewClient2(packager, b.transport)}
}

// Read fills words from consecutive registers, or with 0 and 1 from consecutive bits.
func (u Unit) Read(function byte, address uint16, words []uint16) error {
	if port := u.line.Registers(); port != nil {
		if code := port.ReadRegisters(u.id, function, address, words); code != 0 {
			return Exception(code)
		}
		return nil
	}
	var data []byte
	var err error
	switch n := uint16(len(words)); function {
	case ReadCoils:
		data, err = u.client.ReadCoils(address, n)
	case ReadDiscrete:
		data, err = u.client.ReadDiscreteInputs(address, n)
	case ReadInput:
		data, err = u.client.ReadInputRegisters(address, n)
	default:
		data, err = u.client.ReadHoldingRegisters(address, n)
	}
	if err != nil {
		return translate(err)
	}
	for i := range words { // the transports pass only a reply of the length asked for
		if function <= ReadDiscrete {
			words[i] = uint16(data[i/8] >> (i % 8) & 1)
		} else {
			words[i] = binary.BigEndian.Uint16(data[2*i:])
		}
	}
	return nil
}

// Write sets a coil, or holding registers. It uses function 05 or 06 for one, unless multiple is set or the device
// lacks that function, and 15 or 16 otherwise.
func (u Unit) Write(coil bool, address uint16, words []uint16, multiple bool) (err error) {
	if len(words) == 1 && !multiple {
		if coil {
			_, err = u.client.WriteSingleCoil(address, 0xFF00*min(1, words[0]))
		} else {
			_, err = u.client.WriteSingleRegister(address, words[0])
		}
		if err := translate(err); !errors.Is(err, Exception(1)) {
			return err
		}
	}
	if coil {
		_, err = u.client.WriteMultipleCoils(address, 1, []byte{byte(min(1, words[0]))})
		return translate(err)
	}
	var data []byte
	for _, w := range words {
		data = binary.BigEndian.AppendUint16(data, w)
	}
	_, err = u.client.WriteMultipleRegisters(address, uint16(len(words)), data)
	return translate(err)
}

func translate(err error) error {
	if refusal, ok := errors.AsType[*modbus.ModbusError](err); ok && refusal.FunctionCode&0x80 != 0 {
		return Exception(refusal.ExceptionCode)
	}
	return err
}

// replyLength is the length of the PDU that answers a request, if reply starts like one, and otherwise 0.
func replyLength(request, reply []byte) int {
	function := request[0]
	switch {
	case len(reply) < 2:
		return 0
	case reply[0] == function|0x80:
		return 2
	case reply[0] != function:
		return 0
	case function > ReadInput:
		return 5 // every write answers with an address and a value or count
	}
	count := int(binary.BigEndian.Uint16(request[3:]))
	size := 2 * count
	if function <= ReadDiscrete {
		size = (count + 7) / 8
	}
	if int(reply[1]) != size {
		return 0
	}
	return 2 + size
}

// Package modbus is the device side of Modbus: a device's registers, and the three ways to frame a request.
package modbus

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"
)

// Modbus tables, numbered by the function that reads each.
const (
	Coils    = 1
	Discrete = 2
	Holding  = 3
	Input    = 4
)

// Modbus exception codes.
const (
	badFunction = 1
	badAddress  = 2
	badValue    = 3
	DeviceBusy  = 6
)

// location is a table and an address as one number, which a map finds faster than it does a pair.
type location int

func locate(table, address int) location { return location(address<<3 | table) }

// register is one word or bit. set takes the words of a whole value, and reports whether it accepts them.
type register struct {
	get   func() uint16
	set   func(words []uint16) bool
	width int
}

// Registers is a Modbus device's memory. Reading an address that it lacks is refused, as real devices do.
type Registers struct {
	at map[location]register
	// Heard is called on each request, for a watchdog.
	Heard func()
}

// NewRegisters returns a device with no registers.
func NewRegisters() *Registers { return &Registers{at: map[location]register{}, Heard: func() {}} }

// Word adds one register or bit. It is read-only if set is nil.
func (r *Registers) Word(table, address int, get func() uint16, set func(uint16) bool) {
	reg := register{get: get, width: 1}
	if set != nil {
		reg.set = func(words []uint16) bool { return set(words[0]) }
	}
	r.at[locate(table, address)] = reg
}

// Constant adds a read-only holding register.
func (r *Registers) Constant(address int, v uint16) {
	r.Word(Holding, address, func() uint16 { return v }, nil)
}

// Variable is a register that keeps what is written to it.
func (r *Registers) Variable(table, address int, v *uint16, written func()) {
	r.Word(table, address, func() uint16 { return *v }, func(w uint16) bool {
		*v = w
		if written != nil {
			written()
		}
		return true
	})
}

// Wide puts a value in some registers. The order is that of its bytes on the wire, A being the highest: CDAB and
// DCBA have the lowest word first, and BADC and DCBA the low byte of each word.
func (r *Registers) Wide(table, address, width int, order string, get func() uint64, set func(uint64) bool) {
	shift := func(i int) int {
		if order[0] == 'A' || order[0] == 'B' {
			i = width - 1 - i
		}
		return 16 * i
	}
	swap := func(v uint16) uint16 {
		if table >= Holding && strings.Index(order, "A")%2 == 1 {
			return v<<8 | v>>8
		}
		return v
	}
	for i := range width {
		r.Word(table, address+i, func() uint16 { return swap(uint16(get() >> shift(i))) }, nil)
	}
	if set == nil {
		return
	}
	first := r.at[locate(table, address)]
	first.width, first.set = width, func(words []uint16) bool {
		var v uint64
		for i, word := range words[:width] {
			v |= uint64(swap(word)) << shift(i)
		}
		return set(v)
	}
	r.at[locate(table, address)] = first
}

// Bit adds a bit to a register that may already hold other bits.
func (r *Registers) Bit(table, address int, get func() uint16, set func(word uint16)) {
	others, shared := r.at[locate(table, address)]
	if !shared {
		others = register{get: func() uint16 { return 0 }, set: func([]uint16) bool { return true }}
	}
	r.Word(table, address, func() uint16 { return others.get() | get() }, func(word uint16) bool {
		set(word)
		return others.set([]uint16{word})
	})
}

// Float adds a float32 in two holding registers.
func (r *Registers) Float(address int, order string, get func() float64, set func(float64) bool) {
	var setBits func(uint64) bool
	if set != nil {
		setBits = func(bits uint64) bool { return set(float64(math.Float32frombits(uint32(bits)))) }
	}
	r.Wide(Holding, address, 2, order, func() uint64 { return uint64(math.Float32bits(float32(get()))) }, setBits)
}

// Serve answers one request PDU.
func (r *Registers) Serve(request []byte) []byte {
	r.Heard()
	function := request[0]
	if len(request) < 5 {
		return []byte{function | 0x80, badFunction}
	}
	address, count := int(binary.BigEndian.Uint16(request[1:])), int(binary.BigEndian.Uint16(request[3:]))
	if function >= Coils && function <= Input {
		return r.serveRead(function, address, count)
	}
	if exception := r.serveWrite(request, address, count); exception != 0 {
		return []byte{function | 0x80, exception}
	}
	return bytes.Clone(request[:5])
}

// serveWrite decodes a write and carries it out. For functions 5 and 6, count is the value to write.
func (r *Registers) serveWrite(request []byte, address, count int) (exception byte) {
	switch function := request[0]; {
	case function == 5 && (count == 0 || count == 0xFF00):
		return r.write(Coils, address, uint16(count>>15))
	case function == 15 && count == 1 && len(request) == 7:
		return r.write(Coils, address, uint16(request[6]&1))
	case function == 6:
		return r.write(Holding, address, uint16(count))
	case function == 16 && count > 0 && len(request) == 6+2*count:
		words := make([]uint16, count)
		for i := range words {
			words[i] = binary.BigEndian.Uint16(request[6+2*i:])
		}
		return r.write(Holding, address, words...)
	case function == 5 || function == 16:
		return badValue
	}
	return badFunction
}

func (r *Registers) write(table, address int, words ...uint16) (exception byte) {
	for len(words) > 0 {
		reg := r.at[locate(table, address)]
		if reg.set == nil || len(words) < reg.width {
			return badAddress
		}
		if !reg.set(words) {
			return badValue
		}
		address, words = address+reg.width, words[reg.width:]
	}
	return 0
}

func (r *Registers) serveRead(function byte, address, count int) []byte {
	if count < 1 || count > 125 {
		return []byte{function | 0x80, badValue}
	}
	words := make([]uint16, count)
	if exception := r.Read(int(function), address, words); exception != 0 {
		return []byte{function | 0x80, exception}
	}
	reply := make([]byte, 2, 2+2*count)
	for i, word := range words {
		switch {
		case function >= Holding:
			reply = binary.BigEndian.AppendUint16(reply, word)
		case i%8 == 0:
			reply = append(reply, byte(word))
		default:
			reply[len(reply)-1] |= byte(word) << (i % 8)
		}
	}
	reply[0], reply[1] = function, byte(len(reply)-2)
	return reply
}

// Read fills words from consecutive addresses, or returns an exception code.
func (r *Registers) Read(table, address int, words []uint16) (exception byte) {
	for i := range words {
		reg, ok := r.at[locate(table, address+i)]
		if !ok {
			return badAddress
		}
		words[i] = reg.get()
	}
	return 0
}

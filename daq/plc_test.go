package daq_test

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"sync"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/instruments"
)

// plc is a Modbus TCP device with the habits that real ones are reported to have. It shares no code with the simulator.
type plc struct {
	sync.Mutex
	address string
	// memory is by address: holding registers from 0, and coils from coil.
	memory map[int]uint16
	// writes lists the function of each.
	writes []byte

	mostRead                  int
	hangsUp, mute, onlyBlocks bool
	unitOffset, exception     byte
	delay                     time.Duration
	// store, if it is set, decides what comes of a write.
	store func(address int, value uint16)
}

const coil = 1 << 16

// listen answers on loopback until the test ends.
func listen(t *testing.T, converse func(net.Conn)) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go func() {
				defer func() { _ = conn.Close() }()
				converse(conn)
			}()
		}
	}()
	return listener.Addr().String()
}

func (p *plc) serve(t *testing.T) *plc {
	p.address = listen(t, func(conn net.Conn) {
		for header := make([]byte, 7); ; {
			if _, err := io.ReadFull(conn, header); err != nil {
				return
			}
			request := make([]byte, header[5]-1)
			_, _ = io.ReadFull(conn, request)
			if reply := p.answer(request); reply != nil {
				time.Sleep(p.delay) // a socket's timeout is real
				_, _ = conn.Write(append(append(header[:5:5], byte(len(reply)+1), header[6]+p.unitOffset), reply...))
			}
			if p.hangsUp {
				return
			}
		}
	})
	return p
}

func (p *plc) answer(request []byte) []byte {
	p.Lock()
	defer p.Unlock()
	function, address, count := request[0], int(binary.BigEndian.Uint16(request[1:])), binary.BigEndian.Uint16(request[3:])
	refuse := func(code byte) []byte { return p.refuse(function, code) }
	if function == 1 || function == 5 || function == 15 {
		address += coil
	}
	switch {
	case p.exception != 0:
		return refuse(p.exception)
	case function > 4 && function < 15 && p.onlyBlocks:
		return refuse(1)
	case function > 4:
		p.write(request, address)
		return request[:5]
	case p.mostRead > 0 && int(count) > p.mostRead:
		return refuse(3)
	}
	reply := []byte{function, 0}
	for i := range int(count) {
		word, has := p.memory[address+i]
		switch {
		case !has:
			return refuse(2)
		case function == 3:
			reply = binary.BigEndian.AppendUint16(reply, word)
		case i == 0:
			reply = append(reply, byte(word))
		default:
			reply[2] |= byte(word) << i
		}
	}
	reply[1] = byte(len(reply) - 2)
	return reply
}

func (p *plc) refuse(function, code byte) []byte {
	if p.mute {
		return nil
	}
	return []byte{function | 0x80, code}
}

func (p *plc) write(request []byte, address int) {
	function, value := request[0], binary.BigEndian.Uint16(request[3:])
	switch function {
	case 5:
		value >>= 15
	case 6:
	case 15:
		value = uint16(request[6])
	case 16:
		value = binary.BigEndian.Uint16(request[6:])
	default:
		panic(fmt.Sprint("unexpected Modbus function ", function))
	}
	p.writes = append(p.writes, function)
	if p.store != nil {
		p.store(address, value)
	} else {
		p.memory[address] = value
	}
}

func (p *plc) with(look func()) {
	p.Lock()
	defer p.Unlock()
	look()
}

// link loads a file with one device, called d, as a lab would write it.
func link(t *testing.T, linkKeys, deviceKeys string) (*instruments.Link, error) {
	t.Helper()
	file := t.TempDir() + "/cell.yaml"
	writeFile(t, file, fmt.Sprintf("links: {l: {%s}}\ndevices: {d: {link: l, %s}}", linkKeys, deviceKeys))
	cell, err := configs.LoadWiring(file)
	if err != nil {
		return nil, err
	}
	l := instruments.NewLink(cell.Links["l"], cell.Devices, instruments.Options{})
	t.Cleanup(l.Close)
	return l, nil
}

func mustLink(t *testing.T, linkKeys, deviceKeys string) *instruments.Link {
	t.Helper()
	l, err := link(t, linkKeys, deviceKeys)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func (p *plc) link(t *testing.T, deviceKeys string) *instruments.Link {
	t.Helper()
	return mustLink(t, fmt.Sprintf("kind: modbus-tcp, address: %q, timeout: 250ms", p.serve(t).address), "unit_id: 1, "+deviceKeys)
}

// answersLines is a text instrument on a terminal server. It says nothing to a command that it does not know.
func answersLines(t *testing.T, end byte, replies map[string]string) (linkKeys string) {
	return fmt.Sprintf("kind: tcp, timeout: 250ms, address: %q", listen(t, func(conn net.Conn) {
		for in := bufio.NewReader(conn); ; {
			command, err := in.ReadString(end)
			if err != nil {
				return
			}
			_, _ = io.WriteString(conn, replies[command])
		}
	}))
}

func polled(l *instruments.Link, times int) map[string]instruments.Reading {
	for range times {
		l.Poll(nil)
	}
	all, d := map[string]instruments.Reading{}, l.Devices()[0]
	for i, name := range d.Points {
		all[name] = d.Readings[i]
	}
	return all
}

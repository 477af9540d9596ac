// Package busscan searches for devices on a port whose line settings are unknown. It only reads.
package busscan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"sheddaq/instruments"
)

// Protocols is which kinds of link a search tries.
type Protocols string

// The choices. Text is AK, ADAM ASCII and the barometers.
const (
	All    Protocols = "all"
	Modbus Protocols = "modbus"
	Text   Protocols = "text"
	// ModbusASCII is rare, so All and Modbus leave it out.
	ModbusASCII Protocols = "modbus-ascii"
)

// Search is what to try.
type Search struct {
	Bauds     []int
	Parities  []string
	IDs       []int
	Protocols Protocols
	Timeout   time.Duration
	Echo      bool
	// Exhaustive goes on after the first settings that get an answer.
	Exhaustive bool
}

// Finding is line settings, and the devices that answered at them.
type Finding struct {
	Kind     instruments.LinkKind `json:"kind"`
	Baud     int                  `json:"baud,omitempty"`
	Parity   string               `json:"parity,omitempty"`
	DataBits int                  `json:"data_bits,omitempty"`
	Devices  []instruments.Found  `json:"devices"`
}

// SettingsError means that the search came to settings that no link can have.
type SettingsError struct{ error }

// Ask finds who answers at one link's settings, as [instruments.Discover] does.
type Ask func(ctx context.Context, link instruments.LinkConfig, ids []int) ([]instruments.Found, error)

// Run searches a serial port or a HOST:PORT.
func (s Search) Run(ctx context.Context, where string, ask Ask) ([]Finding, error) {
	findings := []Finding{}
	for _, link := range s.candidates(where) {
		if err := link.Check(); err != nil {
			return nil, SettingsError{err}
		}
		found, err := ask(ctx, link, s.IDs)
		if err != nil {
			return nil, err
		}
		if len(found) == 0 {
			continue
		}
		findings = append(findings, Finding{link.Kind, link.Baud, link.Parity, link.DataBits, found})
		if !s.Exhaustive {
			break
		}
	}
	return findings, nil
}

// Unanswered returns an error if no device answered, or if any of the unit ids did not.
func Unanswered(findings []Finding, ids []int) error {
	if len(findings) == 0 {
		return errors.New("nothing answered")
	}
	silent := slices.Clone(ids)
	for _, f := range findings {
		for _, d := range f.Devices {
			silent = slices.DeleteFunc(silent, func(id int) bool { return d.UnitID == nil || *d.UnitID == id })
		}
	}
	if len(silent) > 0 {
		return fmt.Errorf("no answer from the unit ids %v", silent)
	}
	return nil
}

// Tries is how many unit ids are asked if nothing answers.
func (s Search) Tries(where string) int { return len(s.candidates(where)) * len(s.IDs) }

// candidates lists the links to try. Text comes before Modbus at each setting, because a barometer can mistake a
// Modbus byte for a command.
func (s Search) candidates(where string) (all []instruments.LinkConfig) {
	add := func(link instruments.LinkConfig) {
		protocol := protocolOf(link.Kind)
		if protocol == s.Protocols || (s.Protocols == All && protocol != ModbusASCII) {
			link.Timeout, link.Echo = s.Timeout, s.Echo
			all = append(all, link)
		}
	}
	if IsAddress(where) {
		add(instruments.LinkConfig{Kind: instruments.TCP, Address: where})
		add(instruments.LinkConfig{Kind: instruments.ModbusTCP, Address: where})
		add(instruments.LinkConfig{Kind: instruments.ModbusRTUOverTCP, Address: where})
		add(instruments.LinkConfig{Kind: instruments.ModbusASCIIOverTCP, Address: where})
		return all
	}
	for _, baud := range s.Bauds {
		for _, parity := range s.Parities {
			text := instruments.LinkConfig{Kind: instruments.Serial, Port: where, Baud: baud, Parity: parity, DataBits: 8}
			if parity != "none" {
				text.DataBits = 7 // in a text protocol, the parity bit usually replaces the eighth
			}
			add(text)
			add(instruments.LinkConfig{Kind: instruments.ModbusRTU, Port: where, Baud: baud, Parity: parity})
			text.Kind = instruments.ModbusASCII
			add(text)
		}
	}
	return all
}

func protocolOf(kind instruments.LinkKind) Protocols {
	switch kind {
	case instruments.Serial, instruments.TCP:
		return Text
	case instruments.ModbusASCII, instruments.ModbusASCIIOverTCP:
		return ModbusASCII
	}
	return Modbus
}

// IsAddress reports whether where is a HOST:PORT, rather than a serial port's path, which may have colons too.
func IsAddress(where string) bool {
	_, _, err := net.SplitHostPort(where)
	return err == nil && !strings.ContainsAny(where, `/\`)
}

// ParseIDs reads a list of unit ids and ranges of them, such as 1-32,100.
func ParseIDs(text string) (ids []int, err error) {
	for part := range strings.SplitSeq(text, ",") {
		from, to, _ := strings.Cut(strings.TrimSpace(part), "-")
		low, lowErr := strconv.Atoi(from)
		high, highErr := strconv.Atoi(cmp.Or(to, from))
		inOrder := 1 <= low && low <= high && high <= 255
		if errors.Join(lowErr, highErr) != nil || !inOrder {
			return nil, fmt.Errorf("found %q; expected ids from 1 to 255, such as 1-32,100", part)
		}
		for id := low; id <= high; id++ {
			ids = append(ids, id)
		}
	}
	return ids, nil
}

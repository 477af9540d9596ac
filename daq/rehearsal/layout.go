package rehearsal

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"sheddaq/configs"
	"sheddaq/diurnal"
	"sheddaq/instruments"
	"sheddaq/simulators"
)

// layout builds the simulated cell that a cell file describes.
func layout(cell *configs.Cell) simulators.Layout {
	l := simulators.Layout{Enclosure: string(cell.Enclosure.Kind), OrificeGPerMin: cell.Propane.GPerMin,
		FIDRanges: []float64{30, 300, 3000, 30000}}
	for i, temp := range []diurnal.Fahrenheit{65, 84, 105} {
		l.VolumesFt3[i] = float64(cell.Enclosure.Record().Stop(temp).VolumeFt3)
	}
	if own := cell.FID.Ranges; len(own) > 0 {
		l.FIDRanges = nil
		for _, r := range own {
			l.FIDRanges = append(l.FIDRanges, float64(r.FullScale))
		}
	}
	for _, name := range cell.LinkNames() {
		link := cell.Links[name]
		line := simulators.LineLayout{Name: name, Framing: simulators.Text,
			Serial: link.Kind.OnSerialPort(), Echo: link.Echo, Baud: link.Baud}
		switch link.Kind {
		case instruments.ModbusRTU, instruments.ModbusRTUOverTCP:
			line.Framing = simulators.RTU
		case instruments.ModbusTCP:
			line.Framing = simulators.MBAP
		case instruments.ModbusASCII, instruments.ModbusASCIIOverTCP:
			line.Framing = simulators.ASCII
		default:
		}
		for _, deviceName := range slices.Sorted(maps.Keys(cell.DevicesOn(name))) {
			line.Devices = append(line.Devices, device(cell, deviceName))
		}
		l.Lines = append(l.Lines, line)
	}
	return l
}

func device(cell *configs.Cell, name string) simulators.Device {
	config := cell.Devices[name]
	d := simulators.Device{Name: name, Model: strings.ReplaceAll(strings.ToLower(config.ProfileName), "+", "p"),
		Propane: config.Basis == "propane", Checksum: config.Checksum, With: config.With, Wires: map[string]simulators.Wire{}}
	if config.UnitID != nil {
		d.UnitID = *config.UnitID
	}
	if !slices.Contains(configs.Profiles(), d.Model) { // a device with no built-in profile has all its registers, used or not
		for point := range config.Points {
			d.Wires[point] = simulators.Wire{Signal: simulators.Signal(name + "." + point),
				Register: register(config.Points[point])}
		}
	}
	for _, role := range cell.Roles() {
		channel := cell.Channels[role]
		if source, point := channel.Source(); source == name {
			w := simulators.Wire{Signal: signal(role, channel), Register: register(config.Points[point])}
			if s := channel.Scale; s != nil {
				w.Transducer = &simulators.Transducer{Unit: string(s.Unit), SignalUnit: string(s.Signal), Range: s.To, Signal: s.From}
			}
			d.Wires[point] = w
		}
	}
	return d
}

// signal returns the simulator's signal for a channel. A temperature channel that the lab has added reads as wall_2.
func signal(role configs.Role, channel configs.Channel) simulators.Signal {
	if channel.Unit != nil {
		if _, ok := instruments.Convert(0, *channel.Unit, instruments.DegF); ok {
			return simulators.Signal(configs.Wall2)
		}
	}
	return simulators.Signal(role)
}

func register(p instruments.Point) simulators.Register {
	r := simulators.Register{Table: string(p.Table), Type: string(p.Type), Order: string(p.Order), Unit: string(p.Unit),
		Scale: cmp.Or(p.Scale, 1), Offset: p.Offset, Invert: p.Invert}
	if p.Address != nil {
		r.Address = *p.Address
	}
	if p.Bit != nil {
		r.Mask = 1 << *p.Bit
	}
	return r
}

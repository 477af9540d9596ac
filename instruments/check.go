package instruments

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// Check fills in the defaults and refuses what cannot work on the link, with a [SettingError].
func (d *DeviceConfig) Check(link LinkConfig) error {
	protocols := []Protocol{Modbus, AK, ADAMASCII, PTB330, Setra, Text}
	if err := cmp.Or(oneOf("protocol", &d.Protocol, protocols...), oneOf("order", &d.Order, orders...)); err != nil {
		return err
	}
	if (d.Protocol == Modbus) != link.Kind.carriesModbus() {
		return badSetting("link", fmt.Sprintf("the device speaks %s, which a %s link does not carry", d.Protocol, link.Kind))
	}
	if err := d.checkUnitID(link); err != nil {
		return err
	}
	switch d.Protocol {
	case AK:
		return d.checkAK()
	case PTB330, Setra:
		d.Points = map[string]Point{"pressure": d.Points["pressure"]}
		return nil
	case Text:
		return d.checkText()
	default:
	}
	if len(d.Points) == 0 {
		return badSetting("points", "missing; name a profile, or list the points")
	}
	for _, name := range d.PointNames() {
		p := d.Points[name]
		if err := d.checkPoint("points/"+name+"/", &p); err != nil {
			return err
		}
		d.Points[name] = p
	}
	if _, ok := d.Points[d.Guard]; d.Guard != "" && !ok {
		return badSetting("guard", fmt.Sprintf("%q is not one of the points %v", d.Guard, d.PointNames()))
	}
	return checkConditions("setup/", d.Setup)
}

func (d *DeviceConfig) checkUnitID(link LinkConfig) error {
	low, high := 1, 255 // 0 is Modbus's broadcast, which no device answers
	switch {
	case link.Kind == ModbusTCP, d.Protocol == ADAMASCII:
		low, high = 0, 255
	case d.Protocol != Modbus && d.UnitID == nil:
		return nil
	}
	if d.UnitID == nil || *d.UnitID < low || *d.UnitID > high {
		return badSetting("unit_id", fmt.Sprintf("expected the device's address, %d to %d", low, high))
	}
	return nil
}

func checkAddress(path string, address *int, words int) error {
	if address == nil || *address < 0 || *address+words > 65536 {
		return badSetting(path, "expected an address from 0 to 65535, as on the wire: the manual's 40001 is holding register 0")
	}
	return nil
}

func (d *DeviceConfig) checkPoint(path string, p *Point) error {
	if d.Protocol == ADAMASCII {
		if p.Address == nil || *p.Address < 0 || *p.Address >= adamChannels {
			return badSetting(path+"address", "expected the channel, 0 to 7")
		}
		return nil
	}
	if p.Table == "" {
		return badSetting(path+"table", "missing; expected holding, input, coil or discrete")
	}
	p.Order, p.Scale = cmp.Or(p.Order, d.Order), cmp.Or(p.Scale, 1)
	if err := cmp.Or(oneOf(path+"table", &p.Table, tables...), oneOf(path+"order", &p.Order, orders...)); err != nil {
		return err
	}
	allowed := types
	if p.Table.holdsBits() || p.Bit != nil {
		allowed = []Type{Bool}
	} else if p.Type == "" {
		return badSetting(path+"type", fmt.Sprintf("missing; expected one of %v", types))
	}
	if err := cmp.Or(oneOf(path+"type", &p.Type, allowed...), checkAddress(path+"address", p.Address, p.Type.words())); err != nil {
		return err
	}
	for key, at := range map[string]*int{"range_at": p.RangeAt, "decimals_at": p.DecimalsAt, "unit_at": p.UnitAt} {
		if err := checkAddress(path+key, at, 1); at != nil && err != nil {
			return err
		}
	}
	return d.checkPointOptions(path, p)
}

func (d *DeviceConfig) checkPointOptions(path string, p *Point) error {
	switch {
	case p.RangeAt != nil && len(d.Ranges) == 0:
		return badSetting(path+"range_at", "the profile has no ranges to look the code up in")
	case p.UnitAt != nil && len(d.Units) == 0:
		return badSetting(path+"unit_at", "the profile has no units to look the code up in")
	case p.Invert && p.Type != Bool:
		return badSetting(path+"invert", "only a bool can be inverted")
	case p.Bit != nil && (*p.Bit < 0 || *p.Bit > 15 || p.Table.holdsBits()):
		return badSetting(path+"bit", "expected 0 to 15, in a holding or an input register; 0 is the lowest")
	case p.Write.StepF < 0 || p.Write.StepF > 1:
		return badSetting(path+"write/step_f", "expected 0 to 1")
	}
	for i, code := range p.Invalid {
		if problem := p.checkCode(code); problem != "" {
			return badSetting(path+"invalid/"+strconv.Itoa(i), problem)
		}
	}
	return checkConditions(path+"checks/", p.Checks)
}

func checkConditions(path string, all map[string]Condition) error {
	for _, name := range slices.Sorted(maps.Keys(all)) {
		c, at := all[name], path+name+"/"
		if err := cmp.Or(oneOf(at+"table", &c.Table, tables...), checkAddress(at+"address", c.Address, 1)); err != nil {
			return err
		}
		if len(c.Is) == 0 {
			return badSetting(at+"is", "missing; list the values that are right")
		}
		if c.Write != nil && c.Table != Holding && c.Table != Coil {
			return badSetting(at+"write", "only a holding register or a coil can be written")
		}
		c.Means = cmp.Or(c.Means, "check "+strconv.Quote(name)+" does not hold")
		all[name] = c
	}
	return nil
}

package instruments

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
)

// These list the keys that each protocol acts on, in a profile and in each of its points.
var (
	profileKeys = map[Protocol]string{
		Modbus:    "order ranges units setup guard",
		AK:        "basis channel value_index adjust_zero adjust_span faults over_range_faults tolerated_faults",
		ADAMASCII: "ranges checksum",
		PTB330:    "format",
		Text:      "text with",
	}
	pointKeys = map[Protocol]string{
		AK: "unit", ADAMASCII: "address", PTB330: "unit", Text: "unit scale offset invalid min max",
	}
)

// given lists the keys of a struct that have a value, other than those in the space-separated list except.
func given[T Profile | Point](settings T, except string) (keys []string) {
	for field, value := range reflect.ValueOf(settings).Fields() {
		key := field.Tag.Get("yaml")
		empty := value.IsZero() || (value.Kind() == reflect.Map && value.Len() == 0)
		if !empty && !slices.Contains(strings.Fields(except), key) {
			keys = append(keys, key)
		}
	}
	return keys
}

// Unused lists the settings of a checked device that have no effect.
func (d *DeviceConfig) Unused() (all []*SettingError) {
	add := func(why string, path ...string) { all = append(all, &SettingError{path, "has no effect " + why}) }
	here := fmt.Sprintf("in the %s protocol", d.Protocol)
	for _, key := range given(d.Profile, "description checked_against protocol points "+profileKeys[d.Protocol]) {
		if key != "order" || d.Order != orders[0] { // Check put the default there
			add(here, key)
		}
	}
	if d.UnitID != nil && (d.Protocol == AK || d.Protocol == Setra || d.Protocol == Text) {
		add(here, "unit_id")
	}
	for _, name := range d.PointNames() {
		if d.Protocol == Modbus {
			d.unusedInModbusPoint(name, add)
			continue
		}
		for _, key := range given(d.Points[name], pointKeys[d.Protocol]) {
			add(here, "points", name, key)
		}
	}
	return all
}

func (d *DeviceConfig) unusedInModbusPoint(name string, add func(why string, path ...string)) {
	p := d.Points[name]
	if !d.Writable(name) && p.Write != (WritePolicy{}) {
		add("on a point that cannot be written", "points", name, "write")
	}
	if p.RangeAt != nil && (p.Scale != 1 || p.Offset != 0 || p.Unit != "") {
		add("but to replace the point's own scale, offset and unit; scale the channel instead", "points", name, "range_at")
	} else if p.UnitAt != nil && p.Unit != "" {
		add("beside unit_at; remove that with `unit_at: null`", "points", name, "unit")
	}
	for _, check := range slices.Sorted(maps.Keys(p.Checks)) {
		if p.Checks[check].Write != nil {
			add("in a check, which only reads; move it to `setup`", "points", name, "checks", check, "write")
		}
	}
}

// Unused lists the settings of a checked link that have no effect.
func (c LinkConfig) Unused() (all []*SettingError) {
	set := map[string]bool{"baud": c.Baud != 9600, "parity": c.Parity != "none", "data_bits": c.DataBits != 8,
		"stop_bits": c.StopBits != 1}
	for _, key := range slices.Sorted(maps.Keys(set)) {
		if set[key] && !c.Kind.OnSerialPort() {
			all = append(all, &SettingError{[]string{key}, "has no effect on a socket; set it in the gateway"})
		}
	}
	return all
}

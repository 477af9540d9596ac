package instruments

import (
	"fmt"
	"strings"
)

// Alternatives lists each other type, order or address that would make a Modbus point plausible. It only reads. Addresses
// come first, because half of one float and half of the next can look like another byte order.
func (l *Link) Alternatives(device, point string, plausible func(value float64, unit Unit) bool) []string {
	d, index := l.find(device, point)
	m, ok := d.driver.(*modbusDriver)
	if !ok || m.points[index].Type == Bool {
		return nil
	}
	p := &m.points[index]
	s, problem := m.scaling(p)
	if problem.Quality != "" {
		return nil
	}
	var found []string
	for _, address := range []int{*p.Address - 40001, *p.Address - 30001, *p.Address - 1, *p.Address + 1, *p.Address} {
		var w words
		if address < 0 || address+p.Type.words() > 65536 || m.unit.Read(p.Table.function(), uint16(address), w[:p.Type.words()]) != nil {
			continue
		}
		for _, other := range p.variants(address == *p.Address) {
			if r := other.decode(w, s); r.Good() && r.Value != 0 && plausible(r.Value, r.Unit) {
				found = append(found, fmt.Sprintf("%s gives %.6g %s", p.change(other, address), r.Value, r.Unit))
			}
		}
	}
	return found
}

// variants lists the other ways to read the point's words, the likeliest first. If others is false, it lists only the
// point.
func (p *Point) variants(others bool) []Point {
	if !others {
		return []Point{*p}
	}
	var all []Point
	add := func(t Type, o Order) {
		if other := *p; t != p.Type || o != p.Order {
			other.Type, other.Order = t, o
			all = append(all, other)
		}
	}
	for _, t := range types {
		if t != Bool && t.words() == p.Type.words() {
			add(t, p.Order)
		}
	}
	for _, o := range orders {
		if p.Type.words() > 1 || o == "BADC" {
			add(p.Type, o)
		}
	}
	return all
}

func (p *Point) change(other Point, address int) string {
	var parts []string
	if other.Type != p.Type {
		parts = append(parts, "type: "+string(other.Type))
	}
	if other.Order != p.Order {
		parts = append(parts, "order: "+string(other.Order))
	}
	if address != *p.Address {
		parts = append(parts, fmt.Sprint("address: ", address))
	}
	return strings.Join(parts, ", ")
}

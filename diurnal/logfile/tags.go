package logfile

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"sheddaq/diurnal/internal/table"
)

var (
	isTagColumn = table.Names("tag", "tag name", "tag id", "point", "point name",
		"channel", "name", "variable", "signal", "sensor", "parameter")
	isValueColumn   = table.Names("value", "val", "tag value")
	isUnitColumn    = table.Names("unit", "units", "eng units", "uom", "eu")
	isQualityColumn = table.Names("quality", "status", "opc quality")
)

// tags turns a historian's table, which has a tag and one value in each row, into one with a column for each tag.
// The tags' columns follow the table's own.
type tags struct {
	tag, value, units, quality int
	column                     map[string]int
	unitOf                     map[int]string
	first                      map[int]float64
	// good is the commonest quality. Historians do not agree on its code.
	good  string
	cells []string
}

// findTags lists the tags of a historian's table. It reads a whole second copy, since the rows may be sorted by tag.
func (r *reader) findTags(again func() (*table.Table, error)) error {
	at := func(is func(string) bool) int { return slices.IndexFunc(r.table.Header, is) }
	g := &tags{tag: at(isTagColumn), value: at(isValueColumn), units: at(isUnitColumn), quality: at(isQualityColumn),
		column: map[string]int{}, unitOf: map[int]string{}, first: map[int]float64{}}
	r.header = slices.Clone(r.table.Header)
	if g.tag < 0 || g.value < 0 {
		return nil
	}
	t, err := again()
	if err != nil {
		return err
	}
	qualities := map[string]int{}
	t.IsRecord = func(row table.Row) bool { return row.Cell(g.tag) != "" }
	err = t.Each(func(row table.Row) error {
		column, seen := g.column[row.Cell(g.tag)]
		if !seen {
			column, r.header = len(r.header), append(r.header, strings.Clone(row.Cell(g.tag)))
			g.column[r.header[column]], g.unitOf[column] = column, strings.Clone(row.Cell(g.units))
		}
		if v, err := t.Number(row, g.value); g.first[column] == 0 && err == nil && !math.IsNaN(v) {
			g.first[column] = v
		}
		qualities[row.Cell(g.quality)]++
		switch {
		case len(r.header) > table.MaxColumns || len(qualities) > table.MaxColumns:
			return t.Errorf(row, g.tag, "there are more than %d tags or qualities", table.MaxColumns)
		case row.Cell(g.units) != g.unitOf[column] && row.Cell(g.units) != "":
			return t.Errorf(row, g.units, "this tag was in %q before", g.unitOf[column])
		}
		return nil
	})
	for _, quality := range slices.Sorted(maps.Keys(qualities)) {
		if qualities[quality] > qualities[g.good] {
			g.good = quality
		}
	}
	r.tags, g.cells = g, make([]string, len(r.header))
	return err
}

func (g *tags) spread(row table.Row) table.Row {
	clear(g.cells)
	copy(g.cells, row.Cells)
	if row.Cell(g.quality) == g.good {
		g.cells[g.column[row.Cell(g.tag)]] = row.Cell(g.value)
	}
	return table.Row{Line: row.Line, Cells: g.cells}
}

// assumeUnit guesses the unit of a tag that states none. The first value reveals the unit of a temperature or a barometer.
func (r *reader) assumeUnit(c *Column) {
	warning := ""
	switch v := r.tags.first[c.index]; {
	case c.role.of == temperature && c.Role != "surface":
		c.unit = units["c"]
		if v > 50 {
			c.unit = units["f"]
		}
	case c.Role == "baro":
		for _, name := range []string{"inhg", "kpa", "hpa", "psi", "bar", "pa"} {
			if inHg := v * units[name].factor / pascalsPerInHg; inHg >= 22 && inHg <= 32 && (name != "hpa" || v > 800) {
				c.unit = units[name]
			}
		}
	case c.Role == "hc":
		c.unit, warning = units["ppmc"], " If it is in ppm of propane, the mass is THREE TIMES this one."
	}
	if c.unit.of != "" {
		r.notes = append(r.notes, fmt.Sprintf("ASSUMED: the tag %q has no unit, and is taken to be in %s.%s --unit %s=UNIT settles it.",
			c.Header, c.unit.name, warning, c.Role))
	}
}

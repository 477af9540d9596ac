package logfile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/table"
)

// vague maps each ambiguous unit to the units that it may stand for.
var vague = map[string][]string{"ppm": {"ppmC", "ppm propane"}, "L/min": {"slpm"}, "cfm": {"scfm"}}

func (u unit) allows(given unit) bool {
	return slices.Contains(vague[u.name], given.name) || u.name == given.name ||
		(u.of == given.of && u.of != signal && u.factor != 0 && u.factor == given.factor && u.offset == given.offset)
}

// statedUnits returns the units that the file gives a column, in its header and in the rows around it. Vague units sort last.
func (r *reader) statedUnits(column int) (all []unit) {
	var cells []string
	if r.tags != nil {
		cells = append(cells, r.tags.unitOf[column])
	}
	for i, row := range slices.Concat(r.table.Under, r.table.Above) {
		isUnder := i < len(r.table.Under)
		if r.tags == nil && (isUnder || strings.Contains(table.Key(row.Cell(0)), "unit")) {
			cells = append(cells, row.Cell(column))
		}
	}
	if _, u := splitUnit(r.header[column]); u.of != "" {
		all = append(all, u)
	}
	for _, cell := range cells {
		if name, u := splitUnit(cell); name == "" && u.of != "" {
			all = append(all, u)
		}
	}
	slices.SortStableFunc(all, func(a, b unit) int { return cmp.Compare(len(vague[a.name]), len(vague[b.name])) })
	return all
}

// loneLetter matches a header such as "Wall C", whose last letter may be a label and not a unit.
var loneLetter = regexp.MustCompile(`[\pL\d] [A-Za-z]$`)

func (r *reader) settleUnits() error {
	for _, c := range r.found.list() {
		if c.role.of == "" {
			continue
		}
		if c.role.of == flow && r.Enclosure == diurnal.Variable {
			delete(r.found, c.Role)
		} else if err := r.settleUnit(c); err != nil {
			return fmt.Errorf("%s: %w", r.table.File, err)
		}
	}
	return nil
}

// settleUnit sets a column's unit. A flag may supply a unit that the file lacks, but may not contradict the file.
func (r *reader) settleUnit(c *Column) error {
	stated, given, asked := r.statedUnits(c.index), r.Units[c.Role], c.Role
	if c.role.of == temperature && given == "" {
		given, asked = r.Units["temperature"], "temperature"
	}
	if scale := r.Scales[c.Role]; scale != "" {
		return c.scale(scale, stated)
	}
	c.unit = cmp.Or(stated...)
	if c.unit.of == signal {
		const format = "%q is a signal, in %s; give its scale, as in --scale %s=0,10,%[2]s,0,100,UNIT, with %[4]s"
		return fmt.Errorf(format, c.Header, c.unit.name, c.Role, c.role.of)
	}
	if given != "" {
		_, c.unit = splitUnit(given)
		if r.contradicts(c, stated) {
			const format = "the file says that %q is in %s, and --unit %s=%s says otherwise; leave the flag out, or mend the header"
			return fmt.Errorf(format, c.Header, stated[0].name, asked, given)
		}
	} else if i := slices.IndexFunc(stated, func(u unit) bool { return !u.allows(c.unit) }); i > 0 && c.Role != "elapsed" {
		const format = "is %q in %s, as its name says, or in %s, as the row under it does? Say --unit %s=UNIT"
		return fmt.Errorf(format, c.Header, stated[0].name, stated[i].name, c.Role)
	} else if len(stated) == 0 && r.tags != nil {
		r.assumeUnit(c)
	}
	return r.requireUnit(c, asked, given != "")
}

// contradicts reports whether the unit that a flag gave a column conflicts with the units that the file states.
func (r *reader) contradicts(c *Column, stated []unit) bool {
	storedAsDays := c.Role == "elapsed" && r.table.Workbook // a workbook may show h:mm:ss and store days
	return len(stated) > 0 && c.unit.of == c.role.of && !storedAsDays && !loneLetter.MatchString(c.Header) &&
		!slices.ContainsFunc(stated, func(u unit) bool { return u.allows(c.unit) && (vague[u.name] == nil || u == stated[0]) })
}

func (r *reader) requireUnit(c *Column, asked string, given bool) error {
	switch {
	case c.unit.name == "ppm":
		return fmt.Errorf("is %q in ppm carbon or ppm propane? They differ threefold. Say --unit %s=ppmC or --unit %[2]s=propane",
			c.Header, c.Role)
	case vague[c.unit.name] != nil:
		const format = "is %q at standard conditions (68 °F, 29.92 inHg)? If so, say --unit %s=%s; to ignore it, say --enclosure variable"
		return fmt.Errorf(format, c.Header, c.Role, vague[c.unit.name][0])
	case c.unit.of == c.role.of:
		c.Unit = c.unit.name
	case c.Role == "target": // the procedure's own target is what counts
		delete(r.found, c.Role)
	case c.Role != "elapsed" || given: // elapsed time may be h:mm:ss, which needs no unit
		return fmt.Errorf("what unit is %q in? Say --unit %s=UNIT, with %s", c.Header, asked, c.role.of)
	}
	return nil
}

// scale sets the column's unit from a --scale such as 0,10,V,0,100,ppmC.
func (c *Column) scale(text string, stated []unit) error {
	parts := append(strings.Split(text, ","), make([]string, 6)...)
	var ends [4]float64
	var err error
	for i, at := range []int{0, 1, 3, 4} {
		v, bad := strconv.ParseFloat(strings.TrimSpace(parts[at]), 64)
		ends[i], err = v, cmp.Or(err, bad)
	}
	_, from := splitUnit(parts[2])
	_, to := splitUnit(parts[5])
	gain := (ends[3] - ends[2]) / (ends[1] - ends[0])
	switch {
	case err != nil || len(parts) != 12 || from.of != signal || to.of != c.role.of || to.factor == 0 ||
		gain == 0 || !(math.Abs(gain) < 1e12):
		return fmt.Errorf("--scale %s: found %q; expected LOW,HIGH,SIGNAL,LOW,HIGH,UNIT, with %s and then %s",
			c.Role, text, signal, c.role.of)
	case len(stated) > 0 && stated[0] != from:
		return fmt.Errorf("the file says that %q is in %s, and --scale %s says %s", c.Header, stated[0].name, c.Role, from.name)
	}
	c.unit = unit{to.name, to.of, gain * to.factor, (ends[2]-gain*ends[0])*to.factor + to.offset}
	c.Unit = fmt.Sprintf("%s, of which %g to %g is %g to %g %s", from.name, ends[0], ends[1], ends[2], ends[3], to.name)
	return nil
}

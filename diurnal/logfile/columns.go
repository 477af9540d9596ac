package logfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"sheddaq/diurnal/internal/table"
)

// Column says how one column of a log was read.
type Column struct {
	Role   string `json:"role"`
	Header string `json:"header"`
	Unit   string `json:"unit,omitempty"`
	// File is set only if the test has several files.
	File string `json:"file,omitempty"`

	index, slot int
	role        role
	unit        unit
}

func (o *Options) knows(header string) bool {
	_, u := splitUnit(header)
	return roleOf(header, u) != "" || slices.ContainsFunc(slices.Collect(maps.Values(o.Columns)), table.Names(header)) ||
		isTagColumn(header) || isValueColumn(header)
}

// named finds the column that a flag gives: by its number, its whole name, or its name without the unit. It returns
// −1 if this file has no such column.
func (r *reader) named(role, given string) (int, error) {
	if n, err := strconv.Atoi(given); err == nil && n >= 1 && n <= len(r.header) && given == strconv.Itoa(n) {
		return n - 1, nil
	}
	bare := func(header string) bool {
		name, _ := splitUnit(header)
		return name != "" && name == table.Key(given)
	}
	for _, is := range []func(string) bool{func(header string) bool { return header == given }, table.Names(given), bare} {
		if i := slices.IndexFunc(r.header, is); i >= 0 {
			if other := slices.IndexFunc(r.header[i+1:], is); other >= 0 && !isTime(role) {
				return 0, fmt.Errorf("%s: columns %d and %d are both %q; give --column %s by number",
					r.table.File, i+1, i+other+2, given, role)
			}
			return i, nil
		}
	}
	return -1, nil
}

func isTime(role string) bool { return role == "time" || role == "date" || role == "elapsed" }

// guessable reports whether a role may be guessed from a header. A flag that assigns the role, or a rival, forbids it.
func (o *Options) guessable(role string) bool {
	rivals := map[string][]string{"wall": {"wall_1", "wall_2"}, "wall_1": {"wall"}, "wall_2": {"wall"}, "elapsed": {"time"}}
	return !slices.ContainsFunc(append(rivals[role], role), func(name string) bool { return o.Columns[name] != "" })
}

// findColumns assigns the roles to one file's columns: first as the flags say, and then by the headers.
func (r *reader) findColumns() error {
	r.found, r.roleAt = columns{}, map[int]string{}
	for _, name := range slices.Sorted(maps.Keys(r.Columns)) {
		i, err := r.named(name, r.Columns[name])
		switch {
		case err != nil:
			return err
		case r.roleAt[i] != "":
			return fmt.Errorf("%s: --column gives %q to both %s and %s", r.table.File, r.header[i], r.roleAt[i], name)
		case i >= 0:
			r.assign(name, i)
		}
	}
	for i, header := range r.header {
		if err := r.guessColumn(i, header); err != nil {
			return err
		}
	}
	if r.found["wall_1"] != nil {
		delete(r.found, "wall")
	}
	if !r.hasTime() && r.startsWithATime() && r.roleAt[0] == "" {
		r.assign("time", 0)
	}
	return nil
}

func (r *reader) assign(name string, column int) {
	header := cmp.Or(r.header[column], fmt.Sprint("column ", column+1))
	r.found[name] = &Column{Role: name, Header: header, index: column, role: roles[slices.Index(roleNames(), name)]}
	r.roleAt[column] = name
}

func (r *reader) guessColumn(i int, header string) error {
	for _, c := range r.found.list() {
		if isTime(c.Role) && c.index != i && header != "" && r.header[c.index] == header {
			r.repeatedTimes = append(r.repeatedTimes, [2]int{c.index, i})
			return nil
		}
	}
	stated := cmp.Or(r.statedUnits(i)...)
	name := roleOf(header, stated)
	if stated.of == signal {
		name = roleOf(header, unit{})
	}
	isFact := name != calibrating && slices.Contains(facts, strings.ToLower(header))
	if name == "" || r.roleAt[i] != "" || isFact || !r.guessable(name) || (stated.of == signal && r.Scales[name] == "") {
		return nil
	}
	if other := r.found[name]; other != nil {
		const format = "%s: both %q and %q could be %s; choose with --column %[4]s=NAME, or by number"
		return fmt.Errorf(format, r.table.File, other.Header, header, name)
	}
	r.assign(name, i)
	return nil
}

func (r *reader) hasTime() bool {
	return cmp.Or(r.found["time"], r.found["date"], r.found["elapsed"]) != nil
}

// startsWithATime reports whether the first column holds time stamps. Some recorders head that column with the
// labels of their header rows, so its header does not identify it.
func (r *reader) startsWithATime() bool {
	rows := r.table.Sample()
	if len(rows) == 0 {
		return false
	}
	s, ok := parseStamp(rows[0].Cell(0), false)
	return ok && s.dated && strings.Contains(rows[0].Cell(0), ":")
}

// columns are keyed by role.
type columns map[string]*Column

func (all columns) list() (ordered []*Column) {
	for _, r := range roles {
		if c := all[r.name]; c != nil {
			ordered = append(ordered, c)
		}
	}
	return ordered
}

// checkFound fails if a required role is in no file, and names the flag to use. Each file needs its own time column.
func (o *Options) checkFound(files []*reader) error {
	var missing, headers, names []string
	anyHas := func(name string) bool {
		return slices.ContainsFunc(files, func(r *reader) bool { return r.found[name] != nil })
	}
	for _, r := range files {
		headers, names = append(headers, r.header...), append(names, r.table.File)
		if !r.hasTime() {
			missing = append(missing, "time")
		}
	}
	missing = append(missing, slices.DeleteFunc(slices.Collect(maps.Keys(o.Columns)), anyHas)...)
	for _, anyOf := range [][]string{{"wall_1", "wall"}, {"hc"}, {"baro"}} {
		if !slices.ContainsFunc(anyOf, anyHas) && (anyOf[0] != "baro" || o.BaroInHg == 0) {
			missing = append(missing, anyOf[0])
		}
	}
	if len(missing) == 0 {
		return nil
	}
	slices.Sort(missing)
	missing = slices.Compact(missing)
	hint := ""
	if slices.Contains(missing, "baro") {
		hint = ", or give one pressure with --baro-inhg"
	}
	if slices.ContainsFunc(headers, func(header string) bool { _, u := splitUnit(header); return u.of == signal }) {
		hint += ". A column in V or mA needs its scale too, as in --scale hc=0,10,V,0,100,ppmC"
	}
	return fmt.Errorf("%s: no column was found for %s among %.400q; name each with --column, as in --column %s=NAME%s",
		strings.Join(names, ", "), strings.Join(missing, ", "), strings.Join(headers, ", "), missing[0], hint)
}

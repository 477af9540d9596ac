// Package speciate splits a mass of organic gas or particulate matter into species, by weight-percent profiles.
//
// The built-in profiles and the table of inventory codes are figures published by the California Air Resources Board.
package speciate

import (
	"cmp"
	"embed"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"sheddaq/diurnal/internal/table"
	"sheddaq/diurnal/saved"
)

//go:embed data/*.csv
var data embed.FS

// Profile is weight percentages by species.
type Profile struct {
	Name        string `json:"name"`
	Description string `json:"description,omitempty"`
	Particulate bool   `json:"particulate"`
	// TOGPerTHC turns an FID's mass into total organic gas. It already allows for ethanol. It is 0 when not known.
	TOGPerTHC float64   `json:"tog_per_thc,omitempty"`
	Species   []Species `json:"species"`
	Notes     []string  `json:"notes,omitempty"`
}

// Species is one line of a profile. SAROAD is its code in CARB's inventory.
type Species struct {
	Name      string  `json:"name"`
	SAROAD    string  `json:"saroad"`
	WeightPct float64 `json:"weight_pct"`
}

var builtIn = []Profile{
	{Name: "OG2317", Description: "CARB: diurnal and resting losses of on-road vehicles on summer E10; for small engines, an estimate",
		TOGPerTHC: 1.077},
	{Name: "PM4004", Description: "CARB: natural-gas buses, cruise", Particulate: true},
	{Name: "PM4005", Description: "CARB: natural-gas buses, urban", Particulate: true},
	{Name: "PM4006", Description: "CARB: gasoline vehicles, start exhaust", Particulate: true},
	{Name: "PM4007", Description: "CARB: gasoline vehicles, running exhaust", Particulate: true},
}

// Names lists the built-in profiles.
func Names() (names []string) {
	for _, p := range builtIn {
		names = append(names, p.Name)
	}
	return names
}

// BuiltIn returns one of CARB's profiles.
func BuiltIn(name string) (Profile, bool) {
	i := slices.Index(Names(), strings.ToUpper(name))
	if i < 0 {
		return Profile{}, false
	}
	p := builtIn[i]
	text, _ := data.ReadFile("data/" + p.Name + ".csv") // it is compiled in, and a test reads each
	p.Species, _ = parseProfile(p.Name, text, saved.As{})
	return p, true
}

// Load returns a built-in profile, or else reads one from a table of species, saroad and weight_pct.
func Load(name, decimal string) (Profile, error) { return LoadAs(name, saved.As{Decimal: decimal}) }

// LoadAs is [Load] with more options for the file's format.
func LoadAs(name string, as saved.As) (Profile, error) {
	if p, ok := BuiltIn(name); ok {
		return p, nil
	}
	text, err := table.Load(name)
	if err != nil {
		return Profile{}, fmt.Errorf("%w; the built-in profiles are %s", err, strings.Join(Names(), ", "))
	}
	p := Profile{Name: filepath.Base(name)}
	if p.Species, err = parseProfile(name, text, as); err != nil {
		return p, err
	}
	sum := 0.0
	for _, s := range p.Species {
		sum += s.WeightPct
		p.Particulate = p.Particulate || s.is(organicCarbon) || s.is(elementalCarbon)
	}
	if math.Abs(sum-100) > 0.1 {
		return p, fmt.Errorf("%s: the weights sum to %.4g %%, not 100; `shed speciate build` makes a profile from measurements",
			name, sum)
	}
	return p, nil
}

var (
	speciesColumn = []string{"species", "name", "compound", "chemical"}
	codeColumn    = []string{"saroad", "saroad code", "code"}
	weightColumn  = []string{"weight_pct", "weight", "weight percent", "wt_pct", "wt", "percent"}
)

func parseProfile(file string, text []byte, as saved.As) (all []Species, err error) {
	t, err := table.Read(table.InMemory(file, text), as, table.Names(slices.Concat(speciesColumn, codeColumn, weightColumn)...))
	if err != nil {
		return nil, err
	}
	defer t.Close()
	name, nameErr := t.Need(speciesColumn...)
	weight, weightErr := t.Need(weightColumn...)
	code, codeErr := t.Column(codeColumn...)
	if err := cmp.Or(nameErr, weightErr, codeErr); err != nil {
		return nil, err
	}
	err = t.Each(func(row table.Row) (err error) {
		s := Species{Name: row.Name(name), SAROAD: row.Cell(code)}
		if s.Name == "" || len(all) >= maxSpecies || slices.ContainsFunc(all, s.is) {
			return t.Errorf(row, name, "expected a species that is not already listed, and %d at most", maxSpecies)
		}
		s.WeightPct, err = t.Amount(row, weight)
		all = append(all, s)
		return err
	})
	return all, err
}

const maxSpecies = 2000

// is reports whether two species are the same: by code if both have one, and otherwise by name.
func (s Species) is(other Species) bool {
	if s.SAROAD != "" && other.SAROAD != "" {
		return s.SAROAD == other.SAROAD
	}
	short := func(name string) string { // "organic carbon (OC)" is also "organic carbon"
		if i := strings.LastIndex(name, " ("); i > 0 && strings.HasSuffix(name, ")") {
			return name[:i]
		}
		return name
	}
	return strings.EqualFold(s.Name, other.Name) || strings.EqualFold(short(s.Name), other.Name) ||
		strings.EqualFold(s.Name, short(other.Name))
}

// ForCode returns the profile that CARB assigns to an emission inventory code.
func ForCode(code string) (Profile, error) {
	text, _ := data.ReadFile("data/eic-profiles.csv") // it is compiled in
	digits := strings.NewReplacer("-", "", " ", "").Replace(code)
	for line := range strings.Lines(string(text)) {
		if eic, name, _ := strings.Cut(strings.TrimSpace(line), ","); eic == digits {
			if p, ok := BuiltIn(name); ok {
				return p, nil
			}
		}
	}
	hint := ""
	if len(digits) == 14 && strings.HasPrefix(digits, "780731") {
		hint = "; CARB's table has 7807311100000 (PM4006), which is a digit short there"
	}
	return Profile{}, fmt.Errorf("inventory code %q has no built-in profile%s", code, hint)
}

// Shares of total particulate matter, for the built-in profiles.
const pm10Share, pm25Share = 0.894, 0.822

var methane, ethane = Species{Name: "methane", SAROAD: "43201"}, Species{Name: "ethane", SAROAD: "43202"}

// Split is a mass by species, the largest first.
type Split struct {
	Profile string  `json:"profile"`
	TotalG  float64 `json:"total_g"`
	// ROGG is reactive organic gas: all but methane and ethane.
	ROGG    *float64 `json:"rog_g,omitempty"`
	PM10G   *float64 `json:"pm10_g,omitempty"`
	PM25G   *float64 `json:"pm25_g,omitempty"`
	Ozone   *Ozone   `json:"ozone,omitempty"`
	Species []Mass   `json:"species"`
	Notes   []string `json:"notes,omitempty"`
}

// Mass is one species' part of a total.
type Mass struct {
	Species
	MassG float64 `json:"mass_g"`
}

// Apply splits a mass of total organic gas, or of total particulate matter.
func (p Profile) Apply(totalG float64) Split {
	split, reactive := Split{Profile: p.Name, TotalG: totalG}, totalG
	for _, s := range p.Species {
		mass := totalG * s.WeightPct / 100
		split.Species = append(split.Species, Mass{s, mass})
		if s.is(methane) || s.is(ethane) {
			reactive -= mass
		}
	}
	slices.SortStableFunc(split.Species, func(a, b Mass) int { return cmp.Compare(b.WeightPct, a.WeightPct) })
	if p.Description != "" {
		split.Notes = []string{p.Description + "."}
	}
	if !p.Particulate {
		split.ROGG = &reactive
	} else if slices.Contains(Names(), p.Name) {
		split.PM10G, split.PM25G = new(pm10Share*totalG), new(pm25Share*totalG)
	}
	return split
}

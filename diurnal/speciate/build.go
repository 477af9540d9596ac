package speciate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"sheddaq/diurnal/internal/table"
	"sheddaq/diurnal/saved"
)

// Method says how measurements become a profile.
type Method struct {
	Particulate bool
	// NCOM is non-carbon organic matter as a share of organic carbon: CARB took 0.25 for natural gas, and 0.4 for gasoline.
	NCOM float64
	// Bags is "start" (bag 1 minus bag 3) or "running" (bag 2), for a table with a column for each bag.
	Bags    string
	Decimal string
}

var (
	organicCarbon   = Species{Name: "organic carbon (OC)", SAROAD: "11102"}
	elementalCarbon = Species{Name: "elemental carbon (EC)", SAROAD: "12116"}
	organicMatter   = Species{Name: "non-carbon organic matter (NCOM)", SAROAD: "11103"}
	others          = Species{Name: "others", SAROAD: "12999"}
	// oxygen is the mass of oxygen in each metal's usual oxide, per unit mass of the metal.
	oxygen = map[string]float64{"aluminum": 0.89, "silicon": 1.14, "calcium": 0.40, "iron": 0.43, "titanium": 0.67}
	// symbols maps other spellings to the names of the species that the method depends on.
	symbols = map[string]string{"oc": organicCarbon.Name, "ec": elementalCarbon.Name, "al": "aluminum", "aluminium": "aluminum",
		"si": "silicon", "ca": "calcium", "fe": "iron", "ti": "titanium", "s": "sulfur", "sulphur": "sulfur",
		"p": "phosphorus", "so4": "sulfate", "sulphate": "sulfate", "po4": "phosphate"}

	amountColumn = slices.Concat([]string{"amount", "value", "mass", "mass_g", "mass_mg", "rate", "emission rate", "mg_per_mi"}, weightColumn)
)

// measurements is each test's amount of each species.
type measurements struct {
	species []Species
	tests   map[string]map[int]float64
	order   []string
	dropped int
}

// Build makes a profile by CARB's method, from a table of species and amount, with test, saroad and detection_limit if it has them.
func Build(file string, m Method) (Profile, error) {
	return BuildAs(file, m, saved.As{Decimal: m.Decimal})
}

// BuildAs is [Build] with more options for the file's format.
func BuildAs(file string, m Method, as saved.As) (Profile, error) {
	p := Profile{Name: "new", Particulate: m.Particulate}
	if m.Particulate && !(m.NCOM > 0 && m.NCOM <= 2) {
		return p, errors.New("--ncom: give non-carbon organic matter as a share of organic carbon; " +
			"CARB took 0.25 for natural gas, and 0.4 for gasoline")
	}
	all, err := readMeasurements(file, m, as)
	if err != nil {
		return p, err
	}
	p.Species = all.species
	if all.dropped > 0 {
		p.Notes = append(p.Notes, fmt.Sprintf("%d values under their detection limit count as nothing.", all.dropped))
	}
	for _, test := range all.order {
		total := 1.0 // particulate matter averages its emission rates; gas averages each test's shares
		if !m.Particulate {
			total = 0
			for i := range p.Species {
				total += all.tests[test][i]
			}
		}
		if !(total > 0) {
			return p, fmt.Errorf("%s: test %q has no mass", file, test)
		}
		for i := range p.Species {
			p.Species[i].WeightPct += all.tests[test][i] / total
		}
	}
	p.drop("are not above zero", func(s Species) bool { return s.WeightPct <= 0 })
	if m.Particulate {
		if err := p.completeParticulate(m.NCOM); err != nil {
			return p, fmt.Errorf("%s: %w", file, err)
		}
	}
	sum := 0.0
	for _, s := range p.Species {
		sum += s.WeightPct
	}
	for i := range p.Species {
		p.Species[i].WeightPct *= 100 / sum
	}
	return p, nil
}

func (p *Profile) drop(why string, unwanted func(Species) bool) {
	var names []string
	p.Species = slices.DeleteFunc(p.Species, func(s Species) bool {
		if unwanted(s) {
			names = append(names, s.Name)
		}
		return unwanted(s)
	})
	if len(names) > 0 {
		p.Notes = append(p.Notes, fmt.Sprintf("Left out, as they %s: %s.", why, strings.Join(names, ", ")))
	}
}

func (p *Profile) weight(name string) float64 {
	if i := slices.IndexFunc(p.Species, Species{Name: name}.is); i >= 0 {
		return p.Species[i].WeightPct
	}
	return 0
}

func (p *Profile) completeParticulate(ncom float64) error {
	covered := map[string]bool{"sulfur": p.weight("sulfate") > 0, "phosphorus": p.weight("phosphate") > 0}
	p.drop("are covered by sulfate and phosphate", func(s Species) bool { return covered[strings.ToLower(s.Name)] })
	p.drop("are worked out, not measured", func(s Species) bool { return s.is(organicMatter) || s.is(others) })
	matter, oxides := organicMatter, others
	matter.WeightPct = ncom * p.weight(organicCarbon.Name)
	if matter.WeightPct == 0 {
		return errors.New(`it has no "organic carbon", which the method needs`)
	}
	for _, s := range p.Species {
		oxides.WeightPct += oxygen[strings.ToLower(s.Name)] * s.WeightPct
	}
	p.Species = append(p.Species, matter, oxides)
	return nil
}

func readMeasurements(file string, m Method, as saved.As) (*measurements, error) {
	known := slices.Concat(speciesColumn, codeColumn, amountColumn, []string{"test", "bag1", "bag2", "bag3"})
	t, err := table.Open(file, as, table.Names(known...))
	if err != nil {
		return nil, err
	}
	defer t.Close()
	column := func(find func(...string) (int, error), names ...string) int {
		i, problem := find(names...)
		err = cmp.Or(err, problem)
		return i
	}
	name, code := column(t.Need, speciesColumn...), column(t.Column, codeColumn...)
	test, limit := column(t.Column, "test", "sample", "run"), column(t.Column, "detection_limit", "mdl", "lod")
	add, subtract := -1, -1
	switch m.Bags {
	case "start":
		add, subtract = column(t.Need, "bag1"), column(t.Need, "bag3")
	case "running":
		add = column(t.Need, "bag2")
	case "":
		add = column(t.Need, amountColumn...)
		if add < 0 && slices.ContainsFunc(t.Header, table.Names("bag1", "bag2")) {
			err = fmt.Errorf("%s has bags; say --bags start or --bags running", file)
		}
	default:
		err = fmt.Errorf("--bags: found %q; expected start or running", m.Bags)
	}
	if err != nil {
		return nil, err
	}
	all := &measurements{tests: map[string]map[int]float64{}}
	return all, t.Each(func(row table.Row) error {
		more, moreErr := all.amount(t, row, add, limit)
		less, lessErr := all.amount(t, row, subtract, limit)
		s := Species{Name: row.Name(name), SAROAD: row.Cell(code)}
		if m.Particulate {
			s.Name = cmp.Or(symbols[strings.ToLower(s.Name)], s.Name)
		}
		if !all.enter(row.Name(test), s, more-less) {
			return t.Errorf(row, name, "expected a species that this test does not already list, and %d at most", maxSpecies)
		}
		return cmp.Or(moreErr, lessErr)
	})
}

func (all *measurements) enter(test string, s Species, amount float64) bool {
	i := slices.IndexFunc(all.species, s.is)
	if i < 0 {
		i, all.species = len(all.species), append(all.species, s)
	}
	if all.tests[test] == nil {
		all.tests[test], all.order = map[int]float64{}, append(all.order, test)
	}
	_, twice := all.tests[test][i]
	all.tests[test][i] = amount
	return !twice && s.Name != "" && i < maxSpecies
}

func (all *measurements) amount(t *table.Table, row table.Row, column, limitColumn int) (float64, error) {
	if column < 0 {
		return 0, nil
	}
	if cell := row.Cell(column); strings.HasPrefix(cell, "<") || table.Names("nd", "bdl", "bld")(cell) {
		all.dropped++
		return 0, nil
	}
	v, err := t.Amount(row, column)
	limit, limitErr := t.Number(row, limitColumn)
	if !math.IsNaN(limit) && v < limit {
		all.dropped, v = all.dropped+1, 0
	}
	return v, cmp.Or(err, limitErr)
}

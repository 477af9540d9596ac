package speciate

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"sheddaq/diurnal/internal/table"
	"sheddaq/diurnal/saved"
)

// Ozone is the ozone that a mass of organic gas can form. It counts only the species that have a reactivity.
type Ozone struct {
	PerGram    float64  `json:"g_per_g"`
	MassG      float64  `json:"mass_g"`
	CoveredPct float64  `json:"covered_pct"`
	Missing    []string `json:"missing,omitempty"`
}

var reactivityColumn = []string{"mir", "reactivity", "mir (g O3/g)", "mir_g_per_g"}

// AddOzone weighs each species by its maximum incremental reactivity, from a table of mir with species or saroad.
func (s *Split) AddOzone(file, decimal string) error {
	return s.AddOzoneAs(file, saved.As{Decimal: decimal})
}

// AddOzoneAs is [Split.AddOzone] with more options for the file's format.
func (s *Split) AddOzoneAs(file string, as saved.As) error {
	if s.ROGG == nil {
		return errors.New("only organic gas forms ozone")
	}
	t, err := table.Open(file, as, table.Names(slices.Concat(speciesColumn, codeColumn, reactivityColumn)...))
	if err != nil {
		return err
	}
	defer t.Close()
	name, nameErr := t.Column(speciesColumn...)
	code, codeErr := t.Column(codeColumn...)
	mir, mirErr := t.Need(reactivityColumn...)
	if code < 0 {
		_, nameErr = t.Need(speciesColumn...)
	}
	if err := cmp.Or(nameErr, codeErr, mirErr); err != nil {
		return err
	}
	found := map[int]float64{}
	err = t.Each(func(row table.Row) error {
		v, err := t.Number(row, mir) // some reactivities are negative
		listed := Species{Name: row.Name(name), SAROAD: row.Cell(code)}
		if i := slices.IndexFunc(s.Species, func(m Mass) bool { return m.is(listed) }); i >= 0 && err == nil && !math.IsNaN(v) {
			if old, twice := found[i]; (twice && old != v) || math.Abs(v) > 100 {
				return t.Errorf(row, mir, "expected one reactivity for %s, in grams of ozone a gram", s.Species[i].Name)
			}
			found[i] = v
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.sumOzone(found, file)
}

// sumOzone sets s.Ozone from the reactivities that were found in a file, keyed by index in s.Species.
func (s *Split) sumOzone(found map[int]float64, file string) error {
	o := &Ozone{}
	for i, m := range s.Species {
		if v, ok := found[i]; ok {
			o.PerGram, o.CoveredPct = o.PerGram+v*m.WeightPct/100, o.CoveredPct+m.WeightPct
		} else {
			o.Missing = append(o.Missing, m.Name)
		}
	}
	if len(found) == 0 {
		return fmt.Errorf("%s has none of the profile's species", file)
	}
	o.MassG, s.Ozone = o.PerGram*s.TotalG, o
	if len(o.Missing) > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("The ozone is incomplete: %d species, %.2f %% of the mass, have no reactivity in %s.",
			len(o.Missing), 100-o.CoveredPct, file))
	}
	return nil
}

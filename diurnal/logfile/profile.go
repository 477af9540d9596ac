package logfile

import (
	"cmp"
	"fmt"
	"path/filepath"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/table"
)

// ReadProfile reads a lab's own temperature profile from a table with the columns hour and temp_f.
func ReadProfile(path string) (diurnal.Profile, error) {
	profile := diurnal.Profile{Name: filepath.Base(path)}
	t, err := table.Open(path, table.Options{}, table.Names("hour", "temp_f"))
	if err != nil {
		return profile, err
	}
	defer t.Close()
	hourAt, hourErr := t.Need("hour")
	tempAt, tempErr := t.Need("temp_f")
	if err := cmp.Or(hourErr, tempErr); err != nil {
		return profile, err
	}
	err = t.Each(func(row table.Row) error {
		hour, err := t.Amount(row, hourAt)
		var tempF float64
		if err == nil {
			tempF, err = t.Amount(row, tempAt)
		}
		profile.Points = append(profile.Points, diurnal.ProfilePoint{Hour: hour, TempF: diurnal.Fahrenheit(tempF)})
		return err
	})
	if err != nil {
		return profile, err
	}
	if profile, err = profile.Resolve(); err != nil {
		return profile, fmt.Errorf("%s: %s", path, err.Error())
	}
	return profile, nil
}

package safety

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"sheddaq/configs"
	"sheddaq/storage"
)

// CellFile is the last cell file that a cell ran with.
type CellFile struct {
	ID
	// Path is absolute. Sources holds the text of that file and of the lab's own profiles.
	Path      string          `json:"path"`
	Sources   configs.Sources `json:"sources"`
	Endpoints []string        `json:"endpoints"`
}

// IDOf returns the ID of a configured cell.
func IDOf(cell *configs.Cell) ID { return ID{cell.Name, cell.Simulated} }

func cellFileOf(cell *configs.Cell) CellFile {
	kept := CellFile{ID: IDOf(cell), Path: absolute(cell.File), Sources: cell.Sources}
	for _, name := range cell.LinkNames() {
		kept.Endpoints = append(kept.Endpoints, cell.Links[name].Endpoint())
	}
	return kept
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

// sharesPlace reports whether two cells have one file, or a port or address in common.
func (k CellFile) sharesPlace(other CellFile) bool {
	inBoth := func(endpoint string) bool { return slices.Contains(other.Endpoints, endpoint) }
	return k.Path == other.Path || slices.ContainsFunc(k.Endpoints, inBoth)
}

func (k CellFile) gone() bool {
	_, err := os.Stat(k.Path)
	return errors.Is(err, os.ErrNotExist)
}

// Keep stores a cell's file as its last good one.
func Keep(data storage.Dir, cell *configs.Cell) error {
	return data.Replace(IDOf(cell).path(data, "file"), func(string) ([]byte, error) { return seal(cellFileOf(cell)) })
}

// keptFiles returns the last good cell files, skipping any that cannot be read.
func keptFiles(data storage.Dir) (all []CellFile) {
	entries, _ := os.ReadDir(filepath.Join(data.Path, folder)) // a new data folder has none
	for _, entry := range entries {
		path := filepath.Join(data.Path, folder, entry.Name())
		text, _ := os.ReadFile(path)
		var kept CellFile
		if data.Path != "" && unseal(text, &kept) == nil && kept.path(data, "file") == path {
			all = append(all, kept)
		}
	}
	return all
}

// LoadCells reads one cell file, or each in a folder. Where a file is broken or gone, its cell gets its last good
// one, with [configs.Cell.Mistake] set. A cell that was left at rest and whose file is gone is taken to be retired.
// The error names each file that gave no cell.
func LoadCells(config string, data storage.Dir) (cells []*configs.Cell, err error) {
	files, noFiles := configs.CellFiles(config)
	kept := slices.DeleteFunc(keptFiles(data), func(k CellFile) bool {
		return k.Path != absolute(config) && filepath.Dir(k.Path) != absolute(config)
	})
	// Where two files claim one name or port, the one that has run before wins.
	isNew := func(file string) bool {
		return !slices.ContainsFunc(kept, func(k CellFile) bool { return k.Path == absolute(file) })
	}
	known := slices.DeleteFunc(slices.Clone(files), isNew)
	files = append(known, slices.DeleteFunc(files, func(file string) bool { return !isNew(file) })...)

	mistakes := map[string]error{}
	for _, file := range files {
		cell, err := configs.LoadCell(file)
		if err == nil {
			err = configs.CheckTogether(append(slices.Clip(cells), cell))
		}
		if err == nil {
			cells = append(cells, cell)
		}
		mistakes[absolute(file)] = err
	}
	for _, k := range kept {
		cell := k.standIn(data, mistakes[k.Path], cells)
		if cell != nil {
			cells = append(cells, cell)
			mistakes[k.Path], noFiles = nil, nil
		}
	}
	slices.SortFunc(cells, func(a, b *configs.Cell) int { return cmp.Compare(absolute(a.File), absolute(b.File)) })
	for _, file := range files {
		err = errors.Join(err, mistakes[absolute(file)])
	}
	return cells, errors.Join(noFiles, err)
}

// standIn returns the cell of a last good file, or nil if that is not needed or another cell has taken its place.
func (k CellFile) standIn(data storage.Dir, mistake error, others []*configs.Cell) *configs.Cell {
	if k.gone() {
		saved, _ := Read(data, k.ID) // a cell that remembers nothing is not known to be at rest
		if saved.AtRest {
			return nil
		}
		mistake = fmt.Errorf("%s is gone", k.Path)
	}
	if mistake == nil {
		return nil
	}
	cell, err := k.Sources.ParseCell(k.Path)
	if err != nil || configs.CheckTogether(append(slices.Clip(others), cell)) != nil {
		return nil
	}
	movedHere := func(other *configs.Cell) bool {
		saved, _ := Read(data, IDOf(other)) // a cell with a state of its own is another cell
		return !saved.Found && k.sharesPlace(cellFileOf(other))
	}
	if slices.ContainsFunc(others, movedHere) {
		return nil
	}
	cell.Mistake = mistake.Error()
	return cell
}

// FormerName finds an earlier name for a cell that has no state. The candidates are the names that the data folder knows
// and no cell file uses, the most likely last. It prefers a candidate with the same file, port or address. Failing that,
// a cell that is new to the folder gets a candidate whose file is gone or was never kept.
func FormerName(data storage.Dir, cell *configs.Cell, candidates []string, isNew bool) (former string) {
	kept, here := keptFiles(data), cellFileOf(cell)
	for _, name := range slices.Backward(candidates) {
		i := slices.IndexFunc(kept, func(k CellFile) bool { return k.ID == ID{name, cell.Simulated} })
		switch {
		case i >= 0 && kept[i].sharesPlace(here):
			return name
		case isNew && former == "" && (i < 0 || kept[i].gone()):
			former = name
		}
	}
	return former
}

// Names lists the real or the simulated cells that have a last good file.
func Names(data storage.Dir, simulated bool) (names []string) {
	for _, k := range keptFiles(data) {
		if k.Simulated == simulated {
			names = append(names, k.Name)
		}
	}
	return names
}

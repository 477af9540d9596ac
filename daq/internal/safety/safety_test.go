package safety

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/interlock"
	"sheddaq/storage"
)

var shed1 = ID{Name: "shed1"}

func saved(t *testing.T, data storage.Dir, s State) {
	t.Helper()
	f := File{Data: data, ID: shed1}
	f.Set(s, 0, time.Unix(1, 0))
	if err := f.Save(); err != nil {
		t.Fatal(err)
	}
}

func TestAStateIsReadBackOrRefused(t *testing.T) {
	data, state := storage.Dir{Path: t.TempDir()}, State{Interlocks: interlock.Memory{Hot: interlock.Danger{On: true, Text: "<hot>"}}}
	saved(t, data, state)
	if got, err := Read(data, shed1); err != nil || got.State != state || !got.Found || got.Copied {
		t.Errorf("%+v, %v", got, err)
	}
	path := shed1.path(data, "state")
	whole, _ := os.ReadFile(path)
	for _, damaged := range []string{"", "{}", "null", string(whole[:40]), strings.Replace(string(whole), "true", "false", 1)} {
		_ = os.WriteFile(path, []byte(damaged), 0o600)
		if got, err := Read(data, shed1); err == nil || got.Found {
			t.Errorf("%q: %+v", damaged, got)
		}
	}
}

func TestAStateThatCannotBeSavedLeavesNoOlderOneAndIsTriedAgain(t *testing.T) {
	var full error
	f := File{Data: storage.Dir{Path: t.TempDir(), BeforeWrite: func() error { return full }}, ID: shed1}
	if !f.Set(State{}, 0, time.Time{}) || f.Save() != nil || f.Set(State{}, time.Hour, time.Time{}) {
		t.Error("the first state is saved, and only once")
	}
	full = syscall.ENOSPC
	changed := State{HoldQueue: true}
	if !f.Set(changed, time.Hour, time.Time{}) || f.Save() == nil {
		t.Fatal("a full disk")
	}
	if got, _ := Read(f.Data, shed1); got.Found {
		t.Errorf("%+v", got)
	}
	full = nil
	if f.Set(changed, time.Hour+time.Second, time.Time{}) || !f.Set(changed, time.Hour+retryAfter, time.Time{}) || f.Save() != nil {
		t.Error("the second try")
	}
}

func TestTheLastGoodFileStandsInWithItsProfiles(t *testing.T) {
	dir, data := t.TempDir(), storage.Dir{Path: t.TempDir()}
	text, _ := configs.CellText("standard")
	file, profile := filepath.Join(dir, "cell.yaml"), filepath.Join(dir, "ours.yaml")
	write := func(path, text string) { _ = os.WriteFile(path, []byte(text), 0o600) }
	write(profile, "like: ak-fid\n")
	write(file, strings.Replace(string(text), "profile: ak-fid", "profile: ours", 1))
	cells, err := LoadCells(dir, data)
	if err != nil || len(cells[0].Sources) != 2 || cells[0].Mistake != "" || Keep(data, cells[0]) != nil {
		t.Fatal(err, cells)
	}
	good := cells[0].Fingerprints

	write(profile, "like: ak-fid\nprotocl: ak\n")
	if cells, err = LoadCells(dir, data); err != nil || !strings.Contains(cells[0].Mistake, "ours.yaml:2") || !maps.Equal(cells[0].Fingerprints, good) {
		t.Errorf("a broken profile: %v, %+v", err, cells)
	}
	if cells, _ = LoadCells(t.TempDir(), data); len(cells) > 0 {
		t.Error("another folder's cell is run")
	}
	_ = os.Remove(file)
	if cells, err = LoadCells(dir, data); err != nil || !strings.HasSuffix(cells[0].Mistake, "is gone") {
		t.Errorf("a file that is gone: %v, %+v", err, cells)
	}
	saved(t, data, State{AtRest: true})
	if cells, err = LoadCells(dir, data); err == nil || len(cells) > 0 {
		t.Errorf("a retired cell: %v, %+v", err, cells)
	}
}

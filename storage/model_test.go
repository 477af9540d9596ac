package storage

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sheddaq/diurnal"
)

// model is what someone who watched a lab would know.
type model struct {
	*lab
	rng    *rand.Rand
	backup Dir
	key    string
	runs   []string
	// pdfs and owners hold each report that ever left the lab, by its number and revision, and by its number.
	pdfs   map[string][]byte
	owners map[string]string
	// causes are the words of which each complaint of verify must have one, by the run or the file that it names.
	causes map[string][]string
	done   []string
}

func (m *model) anyRun() string { return m.runs[m.rng.IntN(len(m.runs))] }

func (m *model) expect(name string, causes ...string) {
	m.causes[name] = append(m.causes[name], causes...)
}

// cutShort makes a quarter of the acts meet a full disk or a kill. Each write is atomic, so the two leave the same.
func (m *model) cutShort(act func()) {
	if m.rng.IntN(4) == 0 {
		m.BeforeWrite = failAfter(m.rng.IntN(6))
		m.expect(registerFile, "a kill or a full disk", "was cut short")
	}
	act()
	m.BeforeWrite = nil
}

func (m *model) correct() {
	_, _ = m.Amend(m.anyRun(), func(*diurnal.Record) (diurnal.Event, error) { // a refusal is a sound answer
		return diurnal.Event{At: 60, Kind: diurnal.EventCorrection, Name: "operator", Entry: fmt.Sprint(m.rng.Int())}, nil
	})
}

func (m *model) restoreAll() {
	if !exists(m.backup.PublicKeyFile()) {
		return
	}
	for _, run := range m.runs {
		if !exists(m.at(run + extension)) {
			m.expect(run, "put back to an earlier state") // if it was added to after the backup
		}
	}
	if m.rng.IntN(2) == 0 {
		must(m.t, os.RemoveAll(m.Path))
		must(m.t, os.Mkdir(m.Path, 0o700))
		for _, run := range m.runs { // the backup has what the folder had then
			m.expect(run, m.causes["backup of "+run]...)
		}
		m.expect(registerFile, m.causes["backup of "+registerFile]...)
	}
	must(m.t, m.restore(Restoring{From: m.backup, KeyFile: m.key}))
}

func (m *model) backUpAll() {
	_, _ = m.Backup(m.backup.Path) // it complains of a run that is behind its copy
	for name, causes := range m.causes {
		if !strings.HasPrefix(name, "backup of ") {
			m.expect("backup of "+name, causes...)
			m.expect("backup of "+name, "put back to an earlier state", "it is missing") // its copy is an old one, or none
		}
	}
}

// putBack copies a run from the backup, as someone would with no thought of the register.
func (m *model) putBack() {
	run := m.anyRun()
	if old, err := os.ReadFile(filepath.Join(m.backup.Path, run+extension)); err == nil {
		must(m.t, os.WriteFile(m.at(run+extension), old, 0o600))
		m.expect(run, "put back to an earlier state")
		m.expect(registerFile, "it lacks the signed run "+run)
	}
}

func (m *model) lose() {
	run := m.anyRun()
	_ = os.Remove(m.at(run + extension)) // it may be lost already
	m.expect(run, "it is missing", "it was set aside")
}

// mendAll must always leave a folder that verifies.
func (m *model) mendAll() {
	for _, run := range m.runs {
		if err := m.mend(Mending{Run: run, WriteOff: true}); err != nil && !strings.Contains(err.Error(), "no such run") {
			m.t.Fatal(run, err)
		}
	}
	must(m.t, m.mend(Mending{}))
	for name := range m.causes {
		if !strings.HasPrefix(name, "backup of ") {
			delete(m.causes, name)
		}
	}
}

func (m *model) newRun() {
	run := fmt.Sprint("a-", len(m.runs)+1)
	m.runs = append(m.runs, run)
	_ = m.test(run) // the disk may be full
}

func (m *model) step() {
	acts := []struct {
		name string
		do   func()
	}{
		{"test", func() { m.cutShort(m.newRun) }},
		{"approve", func() { m.cutShort(func() { _, _ = m.approve(m.anyRun()) }) }},
		{"approve", func() { m.cutShort(func() { _, _ = m.approve(m.anyRun()) }) }},
		{"approve", func() { _, _ = m.approve(m.anyRun()) }},
		{"correct", func() { m.cutShort(m.correct) }}, {"correct", m.correct},
		{"back up", m.backUpAll}, {"restore", m.restoreAll}, {"put back", m.putBack}, {"lose", m.lose}, {"mend", m.mendAll},
	}
	act := acts[m.rng.IntN(len(acts))]
	m.done = append(m.done, act.name)
	act.do()
}

// checkReports takes every PDF that the folder would hand out.
func (m *model) checkReports() {
	for _, run := range m.runs {
		record, err := m.Read(run)
		if err != nil {
			continue
		}
		for _, issue := range record.Issues() {
			pdf, _ := m.IssuedPDF(run, issue.Revision)
			if pdf == nil {
				continue
			}
			old, owner := m.pdfs[issue.String()], m.owners[issue.Number]
			if (old != nil && !bytes.Equal(old, pdf)) || (owner != "" && owner != run) || !bytes.Contains(pdf, []byte(issue.String())) {
				m.t.Fatalf("report %s of %s is %q; it was %q of %s; after %q", issue, run, pdf, old, owner, m.done)
			}
			m.pdfs[issue.String()], m.owners[issue.Number] = pdf, run
		}
	}
}

func (m *model) checkVerify() {
	for line := range strings.Lines(audited(m.Dir, m.publicKey())) {
		name, _, _ := strings.Cut(line, ":")
		isTrue := false
		for _, cause := range m.causes[name] {
			isTrue = isTrue || strings.Contains(line, cause)
		}
		if !isTrue {
			m.t.Fatalf("%s; the true causes are %q; after %q", line, m.causes[name], m.done)
		}
	}
}

func TestSoakEachIssuedNumberNamesOnePDFWhateverHappens(t *testing.T) {
	seeds := 4
	if os.Getenv("SHED_FULL") != "" {
		seeds = 100
	}
	issued := 0
	for seed := range seeds {
		m := &model{lab: newLab(t, "a-1"), rng: rand.New(rand.NewPCG(uint64(seed), 26)), backup: Dir{Path: t.TempDir()},
			key: filepath.Join(t.TempDir(), privateKeyFile), runs: []string{"a-1"}, done: []string{fmt.Sprint("seed ", seed)},
			pdfs: map[string][]byte{}, owners: map[string]string{}, causes: map[string][]string{}}
		overwrite(t, m.key, bytesOf(t, m.at(privateKeyFile)))
		for range 40 {
			m.step()
			m.checkReports()
			m.checkVerify()
		}
		issued += len(m.pdfs)
	}
	if t.Logf("%d reports were issued", issued); issued < 2*seeds {
		t.Error("too few to show anything")
	}
}

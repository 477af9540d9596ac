package storage

import (
	"cmp"
	"crypto/ed25519"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"

	"sheddaq/diurnal"
)

// Verification is what a full reading of one run file found.
type Verification struct {
	Run     string `json:"run"`
	OK      bool   `json:"ok"`
	Problem string `json:"problem,omitempty"`
	Entries int    `json:"entries"`
	Digest  string `json:"digest,omitempty"`
	// Result is recomputed from the entries.
	Result *diurnal.Summary `json:"result,omitempty"`
	// Seal is nil unless a key was given.
	Seal *Seal `json:"seal,omitempty"`
	// Then is set if a digest was given, and the record once had it.
	Then *Then `json:"then,omitempty"`
}

// Then describes a record at the time when it had a given digest.
type Then struct {
	Entry  int             `json:"entry"` // counted from 1
	Result diurnal.Summary `json:"result"`
	// Since and RowsSince are what was added afterwards.
	Since     []diurnal.Event `json:"since"`
	RowsSince int             `json:"rows_since,omitempty"`
}

// Audit checks runs against what was kept elsewhere: the lab's public key, or a report's digest.
type Audit struct {
	dir      Dir
	key      ed25519.PublicKey
	register []registered
	broken   error
	index    func() index
}

// Audit starts an audit with the lab's public key, which may be nil.
func (d Dir) Audit(key ed25519.PublicKey) *Audit {
	a := &Audit{dir: d, key: key, index: sync.OnceValue(d.readIndex)}
	if key != nil {
		a.register, a.broken = d.readRegister(key)
	}
	return a
}

// Missing returns a failure for each signed run that the folder lacks, and one if the register was tampered with. found
// must hold the verifications of all the runs in the folder.
func (a *Audit) Missing(found []Verification) (missing []Verification) {
	listed := map[string]bool{}
	for _, line := range a.register {
		if _, err := a.dir.find(line.Run); err != nil && !listed[line.Run] {
			problem := "it is missing: the register has it among the runs of " + line.Cell
			missing = append(missing, Verification{Run: line.Run, Problem: problem})
		}
		listed[line.Run] = true
	}
	broken := a.broken
	for _, v := range found {
		if broken == nil && v.Seal != nil && v.Seal.Signed && !listed[v.Run] {
			broken = fmt.Errorf("it lacks the signed run %s, so it was cut short or removed, and other runs may be missing", v.Run)
		}
	}
	if broken != nil {
		missing = append(missing, Verification{Run: registerFile, Problem: broken.Error()})
	}
	return missing
}

// Verify checks a file's pages, each entry's checksum and the whole chain, and recomputes the result.
func (d Dir) Verify(run string) Verification { return d.Audit(nil).Verify(run, "") }

// Verify is like [Dir.Verify], but also checks the signatures. If a digest is given, the record must once have had it.
// The first 16 digits are enough.
func (a *Audit) Verify(run, digest string) Verification {
	v := Verification{Run: run}
	c, path, err := a.dir.loadRun(run)
	if err != nil {
		v.Problem = err.Error()
		return v
	}
	result := diurnal.Evaluate(c.record).Summary
	v.Entries, v.Digest, v.Result = len(c.frames), c.record.Digest, &result
	if err := cmp.Or(c.fault(path, run, result), a.misindexed(run, result)); err != nil {
		v.Problem = err.Error()
		return v
	}
	if a.key != nil {
		v.Seal = new(c.seal(a.key, a.register))
		v.Problem = v.Seal.Problem
	}
	if digest != "" {
		v.Then = c.then(digest)
		if v.Then == nil {
			v.Problem = cmp.Or(v.Problem, fmt.Sprintf("%.64q was never its digest", digest))
		}
	}
	v.OK = v.Problem == ""
	return v
}

// ShortestDigest is the fewest hex digits that may stand for a digest.
const ShortestDigest = 16

func (c *contents) then(digest string) *Then {
	digest = strings.ToLower(strings.Join(strings.Fields(digest), ""))
	n := slices.IndexFunc(c.digests(), func(d string) bool { return strings.HasPrefix(d, digest) })
	if n < 0 || len(digest) < ShortestDigest {
		return nil
	}
	was := c.upTo(n + 1)
	return &Then{Entry: n + 1, Result: diurnal.Evaluate(was).Summary, Since: c.record.Events[len(was.Events):],
		RowsSince: len(c.record.Samples) - len(was.Samples)}
}

// fault is the first thing that is wrong with a file that could be read.
func (c *contents) fault(path, run string, result diurnal.Summary) error {
	if err := c.damage(path); err != nil {
		return err
	}
	if c.record.Settings.Run != run {
		return fmt.Errorf("%s holds run %s; give it that name", path, c.record.Settings.Run)
	}
	if e := c.record.Last(diurnal.EventResult, ""); e != nil {
		var kept diurnal.Summary
		if err := json.Unmarshal([]byte(e.Entry), &kept); err != nil || outcome(kept) != outcome(result) {
			return fmt.Errorf("%s: the result in the journal is %s, but the record gives %s", path, outcome(kept), outcome(result))
		}
	}
	if c.summary == nil {
		return nil
	}
	stored, readable := parseSummary(c.summary)
	if !readable {
		return fmt.Errorf("%s: the copy of the result that lists use is damaged; the record itself is whole", path)
	}
	if outcome(stored.Summary) != outcome(result) {
		return fmt.Errorf("%s: the stored result is %s, but the record gives %s",
			path, outcome(stored.Summary), outcome(result))
	}
	return nil
}

func (a *Audit) misindexed(run string, result diurnal.Summary) error {
	var listed diurnal.Summary
	if !a.index().summary(run, a.dir.stampOf(run), &listed) || outcome(listed) == outcome(result) {
		return nil
	}
	return fmt.Errorf("lists show %s, but the record gives %s; remove %s from the data folder, and restart the daemon",
		outcome(listed), outcome(result), indexFile)
}

// outcome is the part of a summary that must never differ between two evaluations. Processors differ in the last bits.
func outcome(s diurnal.Summary) string {
	grams := func(g *diurnal.Grams) string {
		if g == nil {
			return "none"
		}
		return fmt.Sprintf("%.6f g", *g)
	}
	equipment, _ := json.Marshal(s.Equipment) // plain strings and finite numbers
	return fmt.Sprintf("%s %s, %s, verdict %s, mass %s, reported %s, limit %s, equipment %s",
		s.State, s.Test, s.Validity, s.Verdict, grams(s.MassG), grams(s.ReportedG), grams(s.LimitG), equipment)
}

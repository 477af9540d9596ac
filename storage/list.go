package storage

import (
	"cmp"
	"sort"
	"sync"
	"sync/atomic"

	bolt "go.etcd.io/bbolt"

	"sheddaq/diurnal"
)

// Unreadable is a file in the folder that does not hold an intact run.
type Unreadable struct {
	Run string
	Err error
}

// List summarizes every run, the oldest first, and names each file that is not a whole run. A run that does not verify
// has no verdict. It reads every file that the index does not vouch for.
func (d Dir) List() ([]diurnal.Summary, []Unreadable, error) {
	return d.list(func(a *Audit, runs []string) []listing { return a.summarize(runs, a.verified) })
}

// ListAndIndex is [Dir.List] for whoever holds the folder's lock. It leaves an index, so that later lists need open
// only the files that are new or have changed.
func (d Dir) ListAndIndex() ([]diurnal.Summary, []Unreadable, error) {
	return d.list(func(a *Audit, runs []string) []listing {
		found := a.summarize(runs, a.verified)
		d.renewIndex(found)
		return found
	})
}

// ListUnverified takes each ended run's stored summary on trust, so that a daemon starts at once on a large folder.
// The daemon must verify a run with a [Watch] before it shows it.
func (d Dir) ListUnverified() ([]diurnal.Summary, []Unreadable, error) {
	return d.list(func(a *Audit, runs []string) []listing { return a.summarize(runs, a.trusted) })
}

type listing struct {
	summary diurnal.Summary
	stamp   stamp
	indexed bool
	err     error
}

func (d Dir) list(read func(*Audit, []string) []listing) (summaries []diurnal.Summary, unreadable []Unreadable, _ error) {
	audit := d.OwnAudit()
	runs, err := d.Runs()
	if err != nil {
		return nil, nil, err
	}
	found := read(audit, runs)
	summaries = make([]diurnal.Summary, 0, len(runs))
	for i := range found {
		if f := &found[i]; f.err != nil {
			unreadable = append(unreadable, Unreadable{runs[i], f.err})
		} else {
			summaries = append(summaries, f.summary)
		}
	}
	sort.Slice(summaries, func(i, j int) bool { // by index, since a summary is too large to copy
		a, b := &summaries[i], &summaries[j]
		return cmp.Or(a.Started.Compare(b.Started), cmp.Compare(a.Run, b.Run)) < 0
	})
	return summaries, unreadable, nil
}

// summarize reads the runs that the index lacks.
func (a *Audit) summarize(runs []string, read func(run string) (diurnal.Summary, error)) []listing {
	const workers = 8 // most of a cold start is spent waiting for the disk
	found := make([]listing, len(runs))
	var taken atomic.Int64
	var wait sync.WaitGroup
	for range workers {
		wait.Go(func() {
			for i := int(taken.Add(1)) - 1; i < len(runs); i = int(taken.Add(1)) - 1 {
				f := &found[i]
				f.stamp = a.stampOf(runs[i]) // before the read, so that a change during it outdates the stamp
				f.indexed = a.index().summary(runs[i], f.stamp, &f.summary)
				if !f.indexed {
					f.summary, f.err = read(runs[i])
				}
				f.summary.Run = runs[i]
			}
		})
	}
	wait.Wait()
	return found
}

// verified reads the whole file. A damaged one that was once summarized is still listed, with no verdict.
func (a *Audit) verified(run string) (diurnal.Summary, error) {
	c, path, err := a.dir.loadRun(run)
	if err != nil {
		return diurnal.Summary{}, err
	}
	if damage := c.damage(path); damage != nil {
		if _, summarized := storedSummaryIn(path); !summarized {
			return diurnal.Summary{}, damage
		}
	}
	return a.check(run, path, &c).summaryOf(&c), nil
}

func (a *Audit) trusted(run string) (diurnal.Summary, error) {
	path, err := a.dir.file(run)
	if err != nil {
		return diurnal.Summary{}, err
	}
	if s, summarized := storedSummaryIn(path); summarized {
		return s, nil
	}
	return a.verified(run)
}

func storedSummaryIn(path string) (s diurnal.Summary, found bool) {
	torn, err := view(path, true, func(meta, _ *bolt.Bucket) error {
		kept, whole := parseSummary(meta.Get(summaryKey))
		s, found = kept.Summary, whole && kept.Version == summaryVersion
		return nil
	})
	return s, found && err == nil && !torn
}

// Watch verifies a folder's runs again when their files change. Any goroutine may call it.
type Watch struct {
	Dir Dir

	mu   sync.Mutex
	seen map[string]stamp
}

// Changed summarizes those of some runs that it has not yet seen as they are now. One that cannot be read has only its
// name and its Damage. The caller holds the folder's lock, since a call for all of them renews the index.
func (w *Watch) Changed(runs []string, all bool) (changed []diurnal.Summary) {
	audit := w.Dir.OwnAudit()
	var unseen []string
	for _, run := range runs {
		now := audit.stampOf(run)
		w.mu.Lock()
		if all || now == (stamp{}) || now != w.seen[run] {
			unseen = append(unseen, run)
		}
		w.mu.Unlock()
	}
	found := audit.summarize(unseen, audit.verified)
	if all {
		w.Dir.renewIndex(found)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.seen == nil {
		w.seen = map[string]stamp{}
	}
	for i := range found {
		f := &found[i]
		if f.err != nil {
			f.summary.Damage = f.err.Error()
		}
		w.seen[unseen[i]], changed = f.stamp, append(changed, f.summary)
	}
	return changed
}

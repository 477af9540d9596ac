package storage

import (
	"cmp"
	"sort"
	"sync"

	bolt "go.etcd.io/bbolt"

	"sheddaq/diurnal"
)

// Unreadable is a file in the folder that does not hold an intact run.
type Unreadable struct {
	Run string
	Err error
}

// List summarizes every run, the oldest first, and names each file that is not a whole run. It reads an ended
// run's stored summary, or the index's copy of that, and not its entries; [Dir.Verify] reads those.
func (d Dir) List() ([]diurnal.Summary, []Unreadable, error) { return d.list(false) }

// ListAndIndex is [Dir.List] for whoever holds the folder's lock. It leaves an index, so that later lists need open
// only the files that are new or have changed.
func (d Dir) ListAndIndex() ([]diurnal.Summary, []Unreadable, error) { return d.list(true) }

type listing struct {
	stamp   stamp
	indexed bool
	err     error
}

func (d Dir) list(keep bool) ([]diurnal.Summary, []Unreadable, error) {
	var known index
	var wait sync.WaitGroup
	wait.Go(func() { known = d.readIndex() })
	runs, err := d.Runs()
	wait.Wait()
	if err != nil {
		return nil, nil, err
	}
	all, found := make([]diurnal.Summary, len(runs)), make([]listing, len(runs))
	const workers = 8 // most of a cold start is spent waiting for the disk
	for worker := range workers {
		wait.Go(func() {
			for i := worker * len(runs) / workers; i < (worker+1)*len(runs)/workers; i++ {
				f := &found[i]
				f.stamp = d.stampOf(runs[i]) // before the read, so that a change during it outdates the stamp
				f.indexed = known.summary(runs[i], f.stamp, &all[i])
				if !f.indexed {
					all[i], f.err = d.summary(runs[i])
				}
				all[i].Run = runs[i]
			}
		})
	}
	wait.Wait()
	if keep {
		d.renewIndex(all, found)
	}
	summaries := all[:0]
	var unreadable []Unreadable
	for i, f := range found {
		if f.err != nil {
			unreadable = append(unreadable, Unreadable{runs[i], f.err})
		} else {
			summaries = append(summaries, all[i])
		}
	}
	sort.Slice(summaries, func(i, j int) bool { // by index, since a summary is too large to copy
		a, b := &summaries[i], &summaries[j]
		return cmp.Or(a.Started.Compare(b.Started), cmp.Compare(a.Run, b.Run)) < 0
	})
	return summaries, unreadable, nil
}

func (d Dir) summary(run string) (s diurnal.Summary, err error) {
	path, err := d.file(run)
	if err != nil {
		return s, err
	}
	stored := false
	torn, err := view(path, true, func(meta, _ *bolt.Bucket) error {
		kept, whole := parseSummary(meta.Get(summaryKey))
		s, stored = kept.Summary, whole && kept.Version == summaryVersion
		return nil
	})
	if err == nil && stored && !torn {
		return s, nil
	}
	c, err := loadWhole(path)
	if err != nil {
		return s, err
	}
	return diurnal.Evaluate(c.record).Summary, nil
}

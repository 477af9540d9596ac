package storage

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"time"

	"sheddaq/diurnal"
)

// The index lets a list avoid opening each run file. It is only a cache: a missing or damaged index is ignored, as is the
// line of any run whose stamp has changed. It holds a heading, a line for each ended run (name, stamp and verified
// summary, separated by tabs), and a checksum.

const (
	// worthIndexing is how many runs the index may lack before it is written anew.
	worthIndexing = 100
	// settledAge is how old a file must be before a change is sure to alter its time, on the coarsest file system.
	settledAge = 3 * time.Second
)

var indexHeading = fmt.Sprintf("shed verified index %d\n", summaryVersion)

// stamp tells one state of a run from another: of its file, and of the key and the register that it was checked against.
// Its zero value matches nothing.
type stamp struct {
	size, modified int64
	checkedAgainst uint32
}

func (s stamp) prefix() []byte {
	return fmt.Appendf(nil, "%d %d %d\t", s.size, s.modified, s.checkedAgainst)
}

func (a *Audit) stampOf(run string) stamp {
	info, err := os.Stat(filepath.Join(a.dir.Path, run+extension))
	if err != nil || time.Since(info.ModTime()).Abs() < settledAge {
		return stamp{}
	}
	var against []byte
	for _, key := range a.register.keys {
		against = append(against, key...)
	}
	for _, l := range a.register.ofRun[run] {
		against = append(against, l.Signature...)
	}
	return stamp{info.Size(), info.ModTime().UnixNano(), crc32.Checksum(against, castagnoli)}
}

// index maps a run's name to the rest of its line.
type index map[string][]byte

func (d Dir) readIndex() index {
	text, _ := os.ReadFile(filepath.Join(d.Path, indexFile)) // a small folder has none
	return parseIndex(text)
}

func parseIndex(text []byte) index {
	text, intact := stripChecksum(text)
	lines, ours := bytes.CutPrefix(text, []byte(indexHeading))
	if !intact || !ours {
		return nil
	}
	known := index{}
	for line := range bytes.Lines(lines) {
		run, rest, _ := bytes.Cut(line, []byte("\t"))
		known[string(run)] = rest
	}
	return known
}

// summary decodes a run's indexed summary. It reports false if there is none, or the file has changed since.
func (x index) summary(run string, now stamp, into *diurnal.Summary) bool {
	text, same := bytes.CutPrefix(x[run], now.prefix())
	return same && now != stamp{} && json.Unmarshal(text, into) == nil
}

func (d Dir) renewIndex(found []listing) {
	text, lacking := []byte(indexHeading), 0
	fit := func(f *listing) bool { return f.err == nil && f.stamp != stamp{} && f.summary.State != diurnal.Running }
	for i := range found {
		if fit(&found[i]) && !found[i].indexed {
			lacking++
		}
	}
	if lacking < worthIndexing {
		return
	}
	for i := range found {
		f := &found[i]
		if summary, err := json.Marshal(&f.summary); err == nil && fit(f) {
			text = fmt.Appendf(text, "%s\t%s%s\n", f.summary.Run, f.stamp.prefix(), summary)
		}
	}
	_ = d.write(indexFile, withChecksum(text), 0o640) // without it, lists are only slower
}

// withChecksum appends a CRC-32C, which stripChecksum checks and removes.
func withChecksum(text []byte) []byte {
	return binary.BigEndian.AppendUint32(text, crc32.Checksum(text, castagnoli))
}

func stripChecksum(stored []byte) (text []byte, intact bool) {
	cut := len(stored) - 4
	if cut <= 0 || crc32.Checksum(stored[:cut], castagnoli) != binary.BigEndian.Uint32(stored[cut:]) {
		return nil, false
	}
	return stored[:cut], true
}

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
// line of any file whose size or time has changed. It holds a heading, a line for each ended run (name, stamp and
// summary, separated by tabs), and a checksum.

const (
	indexFile = ".index"
	// worthIndexing is how many runs the index may lack before it is written anew.
	worthIndexing = 100
	// settledAge is how old a file must be before a change is sure to alter its time, on the coarsest file system.
	settledAge = 3 * time.Second
)

var indexHeading = fmt.Sprintf("shed index %d\n", summaryVersion)

// stamp tells one state of a file from another. Its zero value matches nothing.
type stamp struct{ size, modified int64 }

func (s stamp) prefix() []byte { return fmt.Appendf(nil, "%d %d\t", s.size, s.modified) }

func (d Dir) stampOf(run string) stamp {
	info, err := os.Stat(filepath.Join(d.Path, run+extension))
	if err != nil || time.Since(info.ModTime()).Abs() < settledAge {
		return stamp{}
	}
	return stamp{info.Size(), info.ModTime().UnixNano()}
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

func (d Dir) renewIndex(all []diurnal.Summary, found []listing) {
	fit := func(i int) bool {
		return found[i].err == nil && found[i].stamp != stamp{} && all[i].State != diurnal.Running
	}
	lacking := 0
	for i := range all {
		if fit(i) && !found[i].indexed {
			lacking++
		}
	}
	if lacking < worthIndexing {
		return
	}
	text := []byte(indexHeading)
	for i := range all {
		if summary, err := json.Marshal(&all[i]); err == nil && fit(i) {
			text = fmt.Appendf(text, "%s\t%s%s\n", all[i].Run, found[i].stamp.prefix(), summary)
		}
	}
	if path := filepath.Join(d.Path, indexFile); writeWhole(path, withChecksum(text), 0o640) != nil {
		_ = os.Remove(temporaryName(path)) // lists are only slower, and a full disk needs the room
	}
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

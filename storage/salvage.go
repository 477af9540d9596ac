package storage

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"slices"

	"sheddaq/diurnal"
)

// salvage finds the entries in a file's bytes, without bbolt. A problem means that the file is damaged: salvage keeps
// every entry with a good checksum. An empty problem means that a daemon is writing the file: salvage keeps the unbroken
// start of the chain.
func salvage(path, problem string) (contents, error) {
	best, err := salvageOnce(path, problem)
	if problem == "" { // a commit may move a page during one read, but not during two in a row
		if again, againErr := salvageOnce(path, problem); againErr == nil && again.chain.count > best.chain.count {
			return again, nil
		}
	}
	return best, err
}

func salvageOnce(path, problem string) (contents, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return contents{}, err
	}
	found := findFrames(data)
	c := contents{record: &diurnal.Record{}, live: problem == ""}
	numbers := slices.Sorted(maps.Keys(found))
	for _, n := range numbers {
		i := slices.IndexFunc(found[n], c.follows) // old pages hold copies, and commits that never finished
		if i < 0 && c.live {
			break
		}
		if f := found[n][max(i, 0)]; (f.kind == settingsEntry) == (len(c.frames) == 0) {
			_ = c.add(f) // one that cannot be decoded is counted as lost, below
		}
	}
	if len(c.frames) == 0 {
		return contents{}, &DamageError{path, problem + "; nothing in it can be read"}
	}
	if c.live {
		c.record.Digest = c.chain.hex()
	} else {
		atLeast := numbers[len(numbers)-1] + 1
		c.record.Damage = fmt.Sprintf("%s; %d entries can still be read, of at least %d",
			problem, len(c.frames), atLeast)
	}
	return c, nil
}

func findFrames(data []byte) map[uint32][]frame {
	found := map[uint32][]frame{}
	for {
		at := bytes.Index(data, frameMark)
		if at < 0 {
			return found
		}
		f, length := parseFrame(data[at:])
		if length > 0 {
			found[f.number] = append(found[f.number], f)
		}
		data = data[at+max(length, 1):]
	}
}

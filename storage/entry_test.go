package storage

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"hash/crc32"
	"math"
	"slices"
	"testing"

	"sheddaq/diurnal"
)

// framed lays a frame out by the format's description.
func framed(kind byte, number uint64, payload []byte) []byte {
	b := binary.AppendUvarint([]byte{0xA7, 0x5E, kind}, number)
	b = binary.AppendUvarint(b, uint64(len(payload)))
	b = slices.Concat(b, payload, []byte("the link"))
	return binary.BigEndian.AppendUint32(b, crc32.Checksum(b, crc32.MakeTable(crc32.Castagnoli)))
}

func TestAFrameIsLaidOutAsTheFormatSays(t *testing.T) {
	f := frame{kind: eventEntry, number: 300, payload: []byte("{}"), link: [8]byte([]byte("the link"))}
	if got, want := f.bytes(), framed('E', 300, []byte("{}")); !bytes.Equal(got, want) {
		t.Errorf("% X; want % X", got, want)
	}
}

func TestOnlyAWholeFrameIsRead(t *testing.T) {
	small := framed('E', 7, []byte("{}")) // 3 + 1 + 1 + 2 + 8 + 4 bytes
	for name, c := range map[string]struct {
		stored []byte
		length int
	}{
		"alone":               {small, 19},
		"with more after it":  {append(bytes.Clone(small), 1, 2, 3), 19},
		"an empty payload":    {framed('E', 7, nil), 17},
		"the last number":     {framed('E', math.MaxUint32, nil), 21},
		"past the last":       {framed('E', math.MaxUint32+1, nil), 0},
		"the longest payload": {framed('E', 7, make([]byte, 1<<20)), 1<<20 + 19},
		"a longer one":        {framed('E', 7, make([]byte, 1<<20+1)), 0},
		"another mark":        {append([]byte{0xA6}, small[1:]...), 0},
		"a changed payload":   {bytes.Replace(small, []byte("{}"), []byte("[]"), 1), 0},
	} {
		if _, length := parseFrame(c.stored); length != c.length {
			t.Errorf("%s: %d bytes; want %d", name, length, c.length)
		}
	}
	for cut := range len(small) {
		if _, length := parseFrame(small[:cut:cut]); length != 0 {
			t.Errorf("the first %d bytes passed for a frame", cut)
		}
	}
}

func TestEachDigestCoversTheOneBeforeAndTheEntry(t *testing.T) {
	first := sha256.Sum256(append(make([]byte, 32), "Hone"...))
	second := sha256.Sum256(append(first[:], "Etwo"...))
	got := chain{}.extend(settingsEntry, []byte("one")).extend(eventEntry, []byte("two"))
	if want := append([]byte{0, 0, 0, 2}, second[:]...); !bytes.Equal(got.bytes(), want) {
		t.Errorf("% X; want % X", got.bytes(), want)
	}
}

func TestASampleIsLaidOutAsTheFormatSays(t *testing.T) {
	sample := diurnal.Sample{At: 0.1, Elapsed: 0.05, Phase: diurnal.PhasePreheat,
		Values: []diurnal.Value{0.0003, -0.0003, diurnal.Missing(diurnal.Fault)}}
	// 100 ms, 50 ms and phase 0. Zigzagged, 3 is 6 and −3 is 5, and both are doubled. A fault is quality 4.
	want := []byte{100, 50, 0, 12, 10, 2*4 + 1}
	kind, payload, err := Entry{Sample: &sample}.encode()
	if must(t, err); kind != 'S' || !bytes.Equal(payload, want) {
		t.Errorf("%c %d; want S %d", kind, payload, want)
	}
	record := diurnal.Record{Settings: settings("a")}
	must(t, frame{kind: 'S', payload: want}.addTo(&record))
	got := record.Samples[0]
	sameTime := got.At == 0.1 && got.Elapsed == 0.05 && got.Phase == diurnal.PhasePreheat
	sameValues := got.Values[0] == 0.0003 && got.Values[1] == -0.0003 && got.Values[2].Quality() == diurnal.Fault
	if !sameTime || !sameValues {
		t.Errorf("%+v", got)
	}
}

func TestASampleThatCouldNotBeReadBackIsRefused(t *testing.T) {
	for _, sample := range []diurnal.Sample{
		{Phase: "lunch"},
		{Phase: diurnal.PhaseSoak, At: -1},
		{Phase: diurnal.PhaseSoak, Elapsed: -1},
	} {
		_, _, err := Entry{Sample: &sample}.encode()
		wantError(t, err, "unknown phase or a negative time")
	}
}

func TestAnEntryThatMakesNoSenseAddsNothing(t *testing.T) {
	const mismatch = "does not match the run's channels"
	for name, c := range map[string]struct {
		kind          entryKind
		payload, want string
	}{
		"a value short":     {'S', "\x00\x00\x00\x00\x00", mismatch},
		"a value over":      {'S', "\x00\x00\x00\x00\x00\x00\x00", mismatch},
		"a fifteenth phase": {'S', "\x00\x00\x0E\x00\x00\x00", mismatch},
		"half an event":     {'E', `{"kind":`, "JSON"},
		"half the settings": {'H', `{"run":`, "JSON"},
		"another kind":      {'X', "", "unknown kind"},
	} {
		t.Run(name, func(t *testing.T) {
			record := diurnal.Record{Settings: settings("a")}
			wantError(t, frame{kind: c.kind, payload: []byte(c.payload)}.addTo(&record), c.want)
			if len(record.Samples)+len(record.Events) > 0 {
				t.Errorf("%+v, %+v", record.Samples, record.Events)
			}
		})
	}
}

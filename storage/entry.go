package storage

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"hash/crc32"
	"math"
	"slices"

	"sheddaq/diurnal"
)

// Entry is one thing to append to a run: exactly one field is set.
type Entry struct {
	Event  *diurnal.Event
	Sample *diurnal.Sample
}

type entryKind byte

const (
	settingsEntry entryKind = 'H'
	eventEntry    entryKind = 'E'
	sampleEntry   entryKind = 'S'
)

// frame is an entry as stored. It carries its own mark, number and checksum, so that it can be found and
// trusted in a file whose pages are damaged:
//
//	A7 5E | kind | number (uvarint) | length (uvarint) | payload | first 8 bytes of the chain | CRC-32C
type frame struct {
	kind    entryKind
	number  uint32
	payload []byte
	link    [8]byte
}

var (
	frameMark  = []byte{0xA7, 0x5E}
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
)

// chain is the state of the SHA-256 chain: each digest covers the one before it and the next entry.
type chain struct {
	count  uint32
	digest [sha256.Size]byte
}

func (c chain) extend(kind entryKind, payload []byte) chain {
	return chain{c.count + 1, sha256.Sum256(slices.Concat(c.digest[:], []byte{byte(kind)}, payload))}
}

func (c chain) link() [8]byte { return [8]byte(c.digest[:8]) }

func (c chain) hex() string { return hex.EncodeToString(c.digest[:]) }

func (c chain) bytes() []byte {
	return append(binary.BigEndian.AppendUint32(nil, c.count), c.digest[:]...)
}

func (f frame) bytes() []byte {
	b := append(bytes.Clone(frameMark), byte(f.kind))
	b = binary.AppendUvarint(binary.AppendUvarint(b, uint64(f.number)), uint64(len(f.payload)))
	b = append(append(b, f.payload...), f.link[:]...)
	return binary.BigEndian.AppendUint32(b, crc32.Checksum(b, castagnoli))
}

const maxPayload = 1 << 20

// parseFrame reads the frame that b starts with, and returns its length, or 0 if there is none that is whole.
func parseFrame(b []byte) (frame, int) {
	if len(b) < 3 || !bytes.HasPrefix(b, frameMark) {
		return frame{}, 0
	}
	r := reader{rest: b[3:]}
	number, length := r.uvarint(), r.uvarint()
	if r.failed || number > math.MaxUint32 || length > maxPayload || uint64(len(r.rest)) < length+12 {
		return frame{}, 0
	}
	end := len(b) - len(r.rest) + int(length) + 8
	if crc32.Checksum(b[:end], castagnoli) != binary.BigEndian.Uint32(b[end:]) {
		return frame{}, 0
	}
	return frame{entryKind(b[2]), uint32(number), r.rest[:length], [8]byte(r.rest[length:])}, end + 4
}

type reader struct {
	rest   []byte
	failed bool
}

func (r *reader) uvarint() uint64 {
	v, n := binary.Uvarint(r.rest)
	r.failed = r.failed || n <= 0
	r.rest = r.rest[max(n, 0):]
	return v
}

// phaseCodes is part of the format: append to it, and never reorder it.
var phaseCodes = []diurnal.Phase{diurnal.PhasePreheat, diurnal.PhaseHotSoak, diurnal.PhaseCooling, diurnal.PhaseSoak,
	diurnal.PhasePurge, diurnal.PhaseDiurnal, diurnal.PhaseMixing, diurnal.PhaseBackground, diurnal.PhaseRecovery,
	diurnal.PhaseRetention, diurnal.PhaseLinearity, diurnal.PhaseFinish,
	diurnal.PhaseCheckBefore, diurnal.PhaseCheckAfter}

// encode writes an event as JSON. A sample is uvarints: its time and its time in the phase, in ms; its phase;
// then each value in ten-thousandths, zigzagged and doubled, or twice its quality plus one.
func (e Entry) encode() (entryKind, []byte, error) {
	if e.Event != nil {
		payload, err := json.Marshal(e.Event)
		return eventEntry, payload, err
	}
	s := e.Sample
	phase := slices.Index(phaseCodes, s.Phase)
	if phase < 0 || s.At < 0 || s.Elapsed < 0 {
		return 0, nil, errors.New("a sample has an unknown phase or a negative time")
	}
	b := binary.AppendUvarint(nil, uint64(s.At.Duration().Milliseconds()))
	b = binary.AppendUvarint(binary.AppendUvarint(b, uint64(s.Elapsed.Duration().Milliseconds())), uint64(phase))
	for _, v := range s.Values {
		code := uint64(v.Quality())<<1 | 1
		if v.Good() {
			n := int64(math.Round(float64(v) * 1e4))
			code = uint64(n<<1^n>>63) << 1
		}
		b = binary.AppendUvarint(b, code)
	}
	return sampleEntry, b, nil
}

// Fits reports whether the entry is small enough to be stored.
func (e Entry) Fits() bool {
	_, payload, _ := e.encode() // Append reports one that cannot be encoded
	return len(payload) <= maxPayload
}

// addTo decodes a frame onto the end of a record.
func (f frame) addTo(record *diurnal.Record) error {
	switch f.kind {
	case settingsEntry:
		if err := json.Unmarshal(f.payload, &record.Settings); err != nil {
			return err
		}
		_, err := record.Settings.Test.Profile.Resolve()
		return err
	case eventEntry:
		var event diurnal.Event
		err := json.Unmarshal(f.payload, &event)
		if err == nil {
			record.Events = append(record.Events, event)
		}
		return err
	case sampleEntry:
	default:
		return errors.New("it is of an unknown kind")
	}
	r := reader{rest: f.payload}
	at, elapsed, phase := r.uvarint(), r.uvarint(), r.uvarint()
	values := make([]diurnal.Value, len(record.Settings.Channels))
	for i := range values {
		if code := r.uvarint(); code&1 == 1 {
			values[i] = diurnal.Missing(diurnal.Quality(code >> 1))
		} else {
			values[i] = diurnal.Value(int64(code>>2)^-int64(code>>1&1)) / 1e4
		}
	}
	if r.failed || len(r.rest) > 0 || phase >= uint64(len(phaseCodes)) {
		return errors.New("it does not match the run's channels")
	}
	record.Samples = append(record.Samples, diurnal.Sample{
		At: diurnal.Seconds(at) / 1000, Elapsed: diurnal.Seconds(elapsed) / 1000,
		Phase: phaseCodes[phase], Values: values})
	return nil
}

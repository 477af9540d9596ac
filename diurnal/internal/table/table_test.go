package table

import (
	"archive/zip"
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func numbers(data []byte) (all []float64, err error) {
	t, err := Read(InMemory("t.csv", data), Options{}, Names("unit", "mass"))
	if err != nil {
		return nil, err
	}
	defer t.Close()
	column, err := t.Need("mass")
	if err != nil {
		return nil, err
	}
	err = t.Each(func(row Row) error {
		v, err := t.Number(row, column)
		all = append(all, v)
		return err
	})
	return all, err
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for _, text := range []string{
		"unit,mass\na,1.5\nb,2\n", "sep=;\nUnit;MASS\na;1,5\nb;2", "unit,mass\n\"a, the \"\"first\"\"\",\"1,5\"\nb, 2 \n",
		"Results\n\nunit\tmass\t\na\t1.5\t\n\t\t\nb\t2\t\n", "unit,mass\n\"two\nlines\",15e-1\nb,+2\n",
		"unit,mass\n,(g/day)\na,1.5\nb,+ 2\n", "\ufeff\"unit\",mass\n-,g\na,1.5\n\ufeff\"unit\",mass\n-,g\nb,2\n",
	} {
		got, err := numbers([]byte(text))
		if err != nil || !slices.Equal(got, []float64{1.5, 2}) {
			t.Errorf("%q: %v, %v", text, got, err)
		}
	}
}

func TestWhatCannotBeReadIsNamed(t *testing.T) {
	for text, want := range map[string]string{
		"unit,mass\na,1\nb,1.2.3\n":                "row 3, column 2 (mass)",
		"unit,mass\na,1,5\n":                       "row 2",
		"unit,mass\na,1\nTotal,1\n":                "row 3",
		"unit,mass\n,mg\na,1500\n":                 "row 2, column 2",
		"unit,mass\na,Inf\n":                       "row 2",
		"unit,mass,mass\na,1,2\n":                  "mass",
		"unit,weight\na,1\n":                       "mass",
		"unit;mass\na;1.5\nb;2,500\n":              "--decimal",
		"unit,mass\n\"a,1\nb,2\nc,3\n":             "row 2",
		"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1\x00\x00": "xls",
	} {
		if _, err := numbers([]byte(text)); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "t.csv") {
			t.Errorf("%q: %v lacks %q", text, err, want)
		}
	}
}

func TestAFilePastItsLimitIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "big.csv")
	if os.WriteFile(path, nil, 0o600) != nil || os.Truncate(path, MaxBytes+1) != nil {
		t.Fatal("no sparse file")
	}
	if _, err := Load(path); err == nil || !strings.Contains(err.Error(), "256 MiB") {
		t.Error(err)
	}
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	_, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", Method: zip.Deflate, UncompressedSize64: 1 << 31})
	if err != nil || archive.Close() != nil {
		t.Fatal(err)
	}
	if _, err := numbers(bomb.Bytes()); err == nil || !strings.Contains(err.Error(), "MiB") {
		t.Error(err)
	}
}

func FuzzTable(f *testing.F) {
	f.Add([]byte("title\nunit;mass\n\"a\";1,5\n"))
	f.Add([]byte("\xFF\xFEm\x00a\x00s\x00s\x00\n\x001\x00"))
	f.Add([]byte("PK\x03\x04"))
	f.Fuzz(func(t *testing.T, data []byte) {
		all, err := numbers(data)
		if (err != nil && !strings.Contains(err.Error(), "t.csv")) || slices.ContainsFunc(all, func(v float64) bool { return math.IsInf(v, 0) }) {
			t.Fatalf("%v, %v", all, err)
		}
	})
}

func TestAnEncodingThatCannotBeToldIsWarnedOf(t *testing.T) {
	for encoding, want := range map[string]string{"": "", "shift_jis": "草"} {
		warned := false
		table, err := Read(InMemory("t.csv", []byte("unit,mass\n\x91\x90,1\n")), Options{Encoding: encoding, Warn: func(string) { warned = true }}, Names("unit"))
		if err != nil || warned != (encoding == "") || (encoding != "" && table.Sample()[0].Cell(0) != want) {
			t.Errorf("%q: %v, warned %t", encoding, err, warned)
		}
	}
}

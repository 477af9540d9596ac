package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"mime/multipart"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"sheddaq/diurnal"

	"github.com/xuri/excelize/v2"
)

// swollenWorkbook has one part in which a mark is followed by some text, many times over.
func swollenWorkbook(t *testing.T, part, mark, text string, times int) []byte {
	book := excelize.NewFile()
	must(t, book.SetSheetRow("Sheet1", "A1", &[]string{"time", "hc_ppmc"}))
	plain, err := book.WriteToBuffer()
	must(t, err)
	from, err := zip.NewReader(bytes.NewReader(plain.Bytes()), int64(plain.Len()))
	must(t, err)
	var swollen bytes.Buffer
	to := zip.NewWriter(&swollen)
	for _, f := range from.File {
		content, err := fs.ReadFile(from, f.Name)
		must(t, err)
		w, err := to.Create(f.Name)
		must(t, err)
		if f.Name == part {
			at := regexp.MustCompile(mark).FindIndex(content)[1]
			content = slices.Concat(content[:at], bytes.Repeat([]byte(text), times), content[at:])
		}
		_, err = w.Write(content)
		must(t, err)
	}
	must(t, to.Close())
	return swollen.Bytes()
}

func upload(t *testing.T, url, name string, content []byte) string {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	file, err := form.CreateFormFile("files", name)
	must(t, err)
	_, err = file.Write(content)
	must(t, errors.Join(err, form.Close()))
	response, err := http.Post(url+"/api/v1/import", form.FormDataContentType(), &body)
	must(t, err)
	defer func() { _ = response.Body.Close() }()
	reply, err := io.ReadAll(response.Body)
	must(t, err)
	return string(reply)
}

func TestAnUploadCannotStarveATest(t *testing.T) {
	h := beginHeating(t)
	const sheet = "xl/worksheets/sheet1.xml"
	for _, c := range []struct {
		name, says string
		content    []byte
	}{
		{"styles.xlsx", "more styles", swollenWorkbook(t, "xl/styles.xml", "<cellXfs[^>]*>", "<xf/>", 8_000_000)},
		{"row.xlsx", "more cells than a sheet can", swollenWorkbook(t, sheet, "<row[^>]*>", "<c/>", 8_000_000)},
		{"row.csv", "row 2: it is longer than the limit", []byte("time,hc_ppmc\n" + strings.Repeat(",", 30_000_000) + "\n")},
		{"header.csv", "row 1: it has more than 1024 columns", []byte("time,hc_ppmc" + strings.Repeat(",x", 100_000) + "\n1,2\n")},
		{"cell.xlsx", "more than 512 MiB of memory", swollenWorkbook(t, sheet, "<v>", "1234567890", 25_000_000)},
	} {
		began := time.Now()
		if reply := upload(t, h.url, c.name, c.content); !strings.Contains(reply, c.says) {
			t.Errorf("%s: %.300s", c.name, reply)
		}
		t.Logf("%s, %d kB: refused in %s", c.name, len(c.content)>>10, time.Since(began))
	}
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", h.cmd.Process.Pid))
	must(t, err)
	peakKB, err := strconv.Atoi(string(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status)[1]))
	cell := nextStatus(t, h.url).Cells[0]
	t.Logf("the daemon's peak was %d MiB; %d of %d scans were late", peakKB>>10, cell.LateScans, cell.Scans)
	record := shedJSON[diurnal.Record](t, "export", h.run, "--server", h.url)
	if holes := diurnal.Evaluate(&record).Holes; err != nil || peakKB > 200<<10 || cell.Run != h.run || len(holes) > 0 {
		t.Errorf("%v, %d kB, %+v", err, peakKB, holes)
	}
}

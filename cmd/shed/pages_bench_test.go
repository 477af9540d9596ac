package main

import (
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
)

// In real time, for 65 s: ten clients of the event stream have stopped reading, and 40 pages keep asking for charts.
func BenchmarkFiftyPages(b *testing.B) {
	for b.Loop() {
		daemon, url := serve(b, simulate(b), b.TempDir())
		run := shedJSON[web.Done](b, "start", "background", "--server", url).Run
		daemon.await("phase begins")
		c := cli.NewClient(url)
		var drawn atomic.Int64
		for range 10 {
			conn, err := net.Dial("tcp", strings.TrimPrefix(url, "http://"))
			must(b, err)
			b.Cleanup(func() { _ = conn.Close() })
			must(b, conn.(*net.TCPConn).SetReadBuffer(1024))
			fmt.Fprint(conn, "GET /api/v1/events HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
		}
		for page := range 40 {
			go func() {
				for ; b.Context().Err() == nil; time.Sleep(time.Second) {
					_, unheard := c.Call(b.Context(), http.MethodGet, "status?shared=true", nil)
					charts := fmt.Sprintf("charts?run=%s&width=%d", run, 500+page)
					_, undrawn := c.Call(b.Context(), http.MethodGet, charts, nil)
					if unheard == nil && undrawn == nil {
						drawn.Add(1)
					}
				}
			}()
		}
		time.Sleep(65 * time.Second)
		record, late := shedJSON[diurnal.Record](b, "export", run, "--server", url), 0.0
		for i, row := range record.Samples {
			late = max(late, float64(row.Elapsed)-30*float64(i))
		}
		if drawn.Load() < 40 {
			b.Fatalf("40 live pages were sent only %d charts", drawn.Load())
		}
		b.ReportMetric(float64(drawn.Load()), "charts")
		b.ReportMetric(float64(len(record.Samples)), "rows")
		b.ReportMetric(late, "s-latest-row")
		b.ReportMetric(float64(shedJSON[daq.Status](b, "status", "--server", url).Cells[0].LateScans), "late-scans")
	}
}

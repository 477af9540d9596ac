//go:build linux

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"sheddaq/diurnal"
)

// history stores 2,000 copies of one test. Each is verified like any run, and fails for its name. Each time runs
// from the program's start to its answer, with none of the folder's files in the page cache.
func (b *bench) history() {
	const stored = 2_000
	data := b.path("data")
	_, out := b.timed(b.shed, "demo", "--json", "--wire", "memory", "--data", data)
	var result diurnal.Result
	check(json.Unmarshal(out, &result))
	file := must(os.ReadFile(b.path("data", result.Run+".db")))
	for i := 1; i < stored; i++ {
		b.write(fmt.Sprintf("data/shed1-20200101-%05d.db", i), file)
	}
	b.wait(4 * time.Second) // a file that was just written is not indexed
	ctx, stop := context.WithCancel(b.ctx)
	defer stop()
	config := b.simulate(ctx, 1)
	index := filepath.Join(data, ".index")
	search := func() time.Duration {
		evict(must(filepath.Glob(filepath.Join(data, "*")))...)
		began := time.Now()
		_, url := b.serve(config, data)
		defer b.stopAll()
		if found := get[struct{ Total int }](url + "/api/v1/runs?equipment=mower&latest=200"); found.Total != stored {
			check(fmt.Errorf("the search found %d runs", found.Total))
		}
		took := time.Since(began)
		for _, err := os.Stat(index); err != nil; _, err = os.Stat(index) { // the daemon makes it in the background
			b.wait(time.Second)
		}
		return took
	}
	first, later := search(), search()
	evict(must(filepath.Glob(filepath.Join(data, "*")))...)
	listing, out := b.timed(b.shed, "list", "--data", data)
	fmt.Printf("%d stored runs: start and search %.2f s (%.1f s the first time, with no index); list %.2f s\n",
		bytes.Count(out, []byte("finished")), later.Seconds(), first.Seconds(), listing.Seconds())
}

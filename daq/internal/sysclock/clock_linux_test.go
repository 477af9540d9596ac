package sysclock

import (
	"testing"
	"testing/fstest"
	"time"
)

func TestWhatVouchesForTheClock(t *testing.T) {
	const hardware = "sys/class/rtc/rtc0/since_epoch"
	for name, c := range map[string]struct {
		root fstest.MapFS
		want bool
	}{
		"nothing":                      {fstest.MapFS{}, false},
		"the time service":             {fstest.MapFS{"run/systemd/timesync/synchronized": {}}, true},
		"a clock with a battery":       {fstest.MapFS{hardware: {Data: []byte("1772902800\n")}}, true},
		"one on California's time":     {fstest.MapFS{hardware: {Data: []byte("1772874000\n")}}, true},
		"one that began again at 1970": {fstest.MapFS{hardware: {Data: []byte("25\n")}}, false},
	} {
		if got := vouched(c.root, time.Unix(1772902800, 0)); got != c.want {
			t.Errorf("%s: %t", name, got)
		}
	}
}

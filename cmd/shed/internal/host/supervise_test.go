package host

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestTheDaemonIsStoppedWhileTheComputerSleeps(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var story []string
		notices, over := make(chan notice), make(chan bool)
		s := supervisor{stopping: func() { story = append(story, "told") }, run: func(ctx context.Context) error {
			story = append(story, "runs")
			<-ctx.Done()
			time.Sleep(time.Second)
			story = append(story, "safe")
			return nil
		}}
		go func() {
			told, _ := s.supervise(notices)
			over <- told
		}()
		for _, step := range []struct {
			notices []notice
			story   string
		}{
			{[]notice{resumeNotice}, "runs"},
			{[]notice{suspendNotice}, "runs safe"},
			{[]notice{resumeNotice, resumeNotice}, "runs safe runs"},
			{[]notice{suspendNotice, resumeNotice}, "runs safe runs safe runs"}, // it woke before the daemon had stopped
			{[]notice{stopNotice, resumeNotice}, "runs safe runs safe runs told safe"},
		} {
			for _, n := range step.notices {
				synctest.Wait()
				notices <- n
			}
			time.Sleep(time.Minute)
			synctest.Wait()
			if got := strings.Join(story, " "); got != step.story {
				t.Errorf("after %v: %s", step.notices, got)
			}
		}
		if !<-over {
			t.Error("a stop was taken for a crash")
		}
	})
}

func TestADaemonThatFailsEndsTheService(t *testing.T) {
	s := supervisor{run: func(context.Context) error { return io.EOF }}
	if told, err := s.supervise(nil); told || !errors.Is(err, io.EOF) {
		t.Error(told, err)
	}
}

package main

import (
	"fmt"
	"io"
	"os/signal"
	"syscall"
	"time"

	"github.com/rs/zerolog"
	"github.com/rs/zerolog/diode"
	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
)

// newLog writes to standard error: readable on a terminal, and JSON otherwise. It never blocks its caller;
// if the reader falls 4,096 lines behind, lines are dropped and counted.
func newLog(cmd *cobra.Command) (log zerolog.Logger, flush func()) {
	signal.Ignore(syscall.SIGPIPE)                            // a log reader that goes away must not end a test
	var to io.Writer = struct{ io.Writer }{cmd.ErrOrStderr()} // hides Close, so that flush leaves standard error open
	if cli.IsTerminal(cmd.ErrOrStderr()) {
		to = zerolog.ConsoleWriter{Out: to, TimeFormat: time.TimeOnly}
	}
	buffered := diode.NewWriter(to, 4096, 0, func(missed int) {
		fmt.Fprintf(to, `{"level":"warn","lines":%d,"message":"log lines were dropped"}`+"\n", missed)
	})
	return zerolog.New(buffered).Level(zerolog.InfoLevel).With().Timestamp().Logger(), func() {
		flushed := make(chan struct{})
		go func() {
			_ = buffered.Close() // there is nowhere left to report it
			close(flushed)
		}()
		select {
		case <-flushed:
		case <-time.After(time.Second): // nobody is reading
		}
	}
}

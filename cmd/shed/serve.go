package main

import (
	"context"
	"errors"
	"net"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	systemd "github.com/coreos/go-systemd/v22/daemon"
	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"sheddaq/cmd/shed/internal/cli"
	"sheddaq/cmd/shed/internal/client"
	"sheddaq/cmd/shed/internal/host"
	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/daq/rehearsal"
	"sheddaq/daq/web"
	"sheddaq/storage"
)

type service struct {
	config, data, listen string
	certFile, keyFile    string
	lockstep             string
	web                  web.Options
	backupTo             string
	backupEvery          time.Duration
	alive                func()
}

// serveCommand calls alive about once a second, while every cell is scanning.
func serveCommand(alive func()) *cobra.Command {
	s := &service{alive: alive}
	cmd := &cobra.Command{Use: "serve --config FILE|DIR --data DIR", Short: "Run the daemon and the operator's page",
		Args: cobra.NoArgs, RunE: s.run,
		Long: "Runs each cell until it is stopped. SIGTERM or Ctrl-C leaves the cells safe; a run that is under way resumes at the next start.\n" +
			"SIGHUP reloads each idle cell whose file has changed."}
	f := cmd.Flags()
	f.StringVar(&s.config, "config", "", "a cell `FILE`, or a folder with one for each cell")
	f.StringVar(&s.data, "data", "", "the `DIR` that holds the runs")
	f.StringVar(&s.listen, "listen", client.DefaultAddress,
		"the `ADDRESS` of the page and the API; any but loopback needs --users")
	f.StringVar(&s.web.Users, "users", "", "the `FILE` of those who may sign in, made by `shed user add`")
	f.StringSliceVar(&s.web.Hosts, "host", nil, "a further `NAME` that the daemon is reached by")
	f.StringVar(&s.certFile, "tls-cert", "", "the certificate `FILE`, in PEM")
	f.StringVar(&s.keyFile, "tls-key", "", "its key `FILE`")
	f.StringVar(&s.backupTo, "backup-to", "", "copy the data to this `DIR`, which must exist, and warn when that is overdue")
	f.DurationVar(&s.backupEvery, "backup-every", 24*time.Hour, "how often, in hours or minutes: 6h, 90m")
	f.StringVar(&s.lockstep, "lockstep", "", "take the time from a test at this address")
	cobra.CheckErr(f.MarkHidden("lockstep"))
	cli.Require(cmd, "config", "data")
	return cmd
}

func (s *service) run(cmd *cobra.Command, _ []string) (err error) {
	if s.backupTo == "" && cmd.Flags().Changed("backup-every") {
		return cli.Usagef("--backup-every needs --backup-to")
	}
	if s.backupEvery < time.Minute {
		return cli.Usagef("--backup-every must be at least 1m")
	}
	o := daq.Options{Data: storage.Dir{Path: s.data}, Software: software(), Reread: configs.LoadCell,
		BackupTo: s.backupTo, BackupEvery: s.backupEvery}
	o.Cells, o.Unread = daq.LoadCells(s.config, o.Data)
	if len(o.Cells) == 0 {
		return o.Unread
	}
	var follower *rehearsal.Follower
	if s.lockstep != "" {
		if follower, err = rehearsal.Follow(cmd.Context(), s.lockstep, o.Cells); err != nil {
			return err
		}
		o.Clock, o.Journalled = follower.Clock, follower.Note
	}
	listener, server, err := s.prepare()
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }() // a server that ran has closed it already
	log, flush := newLog(cmd)
	defer flush()
	o.Log = log
	if s.web.Daemon, err = daq.Open(o); err != nil {
		return err
	}
	daemon := s.web.Daemon
	prepareReports(o.Data, log)
	daemon.LogLabFiles()
	go daemon.CheckFolder()
	if len(o.Cells) <= fewCells {
		s.web.Attended = useOneProcessorWhenUnattended()
	}
	ctx, stop := context.WithCancel(cmd.Context())
	served := make(chan error, 1)
	go func() {
		defer stop()
		served <- server(ctx)
	}()
	stopReloading := reloadOnHangup(daemon)
	if err := host.StayAwake(ctx); err != nil {
		log.Warn().Err(err).Msg("the computer may go to sleep during a test; turn that off in its power settings")
	}
	url := "http://" + listener.Addr().String()
	if s.certFile != "" {
		url = "https://" + listener.Addr().String()
	}
	log.Info().Str("url", url).Int("cells", len(o.Cells)).Str("data", s.data).Str("version", software()).Msg("serving")
	if follower != nil {
		follower.Run(ctx, daemon, url)
	} else {
		daemon.Run(ctx, s.alive)
	}
	stop()
	stopReloading()
	tellSystemd(systemd.SdNotifyStopping)
	err = daemon.Close()
	if err == nil {
		log.Info().Msg("stopped, with each cell in its safe state")
	}
	return errors.Join(err, <-served)
}

// prepareReports makes the signing key and checks the lab file. A failure is only logged, because it must not stop a test.
func prepareReports(data storage.Dir, log zerolog.Logger) {
	if _, err := data.EnsureKey(); err != nil {
		log.Error().Err(err).Msg("records will not be signed")
	}
	if _, err := configs.LoadLab(data.Path); err != nil {
		log.Error().Err(err).Msg("no report can be made until this is put right")
	}
}

// prepare refuses a wrong address, certificate or users file before any instrument is touched.
func (s *service) prepare() (listener net.Listener, serve func(context.Context) error, err error) {
	if s.web.Users != "" {
		if _, err := web.ListUsers(s.web.Users); err != nil {
			return nil, nil, err
		}
	}
	listener, err = web.Listen(s.listen, s.web.Users != "", s.certFile, s.keyFile)
	return listener, func(ctx context.Context) error {
		s.web.Importer = importerArgs()
		server, err := web.New(s.web)
		if err != nil {
			return err
		}
		return server.Serve(ctx, listener)
	}, err
}

// fewCells is the most cells that one processor can scan while staying nearly idle.
const fewCells = 8

// useOneProcessorWhenUnattended limits the daemon to one processor while no client is connected, so that a scan does
// not wake a second one for nothing. A connected client gets all of them, because it may ask for heavy work.
func useOneProcessorWhenUnattended() (setAttended func(bool)) {
	all := runtime.GOMAXPROCS(1)
	return func(attended bool) {
		if attended {
			runtime.GOMAXPROCS(all)
		} else {
			runtime.GOMAXPROCS(1)
		}
	}
}

func reloadOnHangup(daemon *daq.Daemon) (stop func()) {
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	go func() {
		for range hangups {
			for _, cell := range daemon.Cells {
				changed, err := daemon.Reload(cell.Name, "SIGHUP")
				daemon.Log.Err(err).Str("cell", cell.Name).Bool("changed", changed).Msg("reload")
			}
		}
	}()
	return func() {
		signal.Ignore(syscall.SIGHUP) // a late SIGHUP must not end a daemon that is making its cells safe
		signal.Stop(hangups)
		close(hangups)
	}
}

func tellSystemdAlive() { tellSystemd(systemd.SdNotifyReady + "\n" + systemd.SdNotifyWatchdog) }

func tellSystemd(state string) {
	_, _ = systemd.SdNotify(false, state) // if this fails, systemd's watchdog restarts the daemon
}

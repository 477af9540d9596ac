// Package notify tells people what a cell is doing, by webhook and mail, and sends its heartbeat.
//
// Its waits are for real servers, so they are in real time, as the deadlines of a link are.
package notify

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"sheddaq/configs"
	"sheddaq/storage"
)

// sendTimeout is how long a server may take over one answer.
const sendTimeout = 20 * time.Second

// channel is one destination: a webhook or a mailing list.
type channel struct {
	name       string
	secondList bool
	send       func(context.Context, *letter) error
}

func channels(n configs.Notify) (all []channel) {
	hook := func(name string, second bool, w *configs.Webhook) {
		if w != nil {
			all = append(all, channel{name, second, func(ctx context.Context, l *letter) error { return post(ctx, w, l.Message) }})
		}
	}
	mail := func(name string, second bool, to []string) {
		if len(to) > 0 {
			all = append(all, channel{name, second, mailer{Mail: n.Mail, to: to}.send})
		}
	}
	hook("webhook", false, n.Webhook)
	if n.Mail != nil {
		mail("mail", false, n.Mail.To)
	}
	if n.SecondList != nil {
		hook("second_list.webhook", true, n.SecondList.Webhook)
		mail("second_list.mail", true, n.SecondList.To)
	}
	return all
}

// Outbox keeps each message in a file until it has been delivered, so a restart loses none. One may arrive twice.
type Outbox struct {
	queues    []*sendQueue
	heartbeat heartbeat
	stop      context.CancelFunc
	wait      sync.WaitGroup
}

// Open starts delivering what is left in the data folder, and a heartbeat for as long as healthy says so.
func Open(cell *configs.Cell, data string, healthy func() bool, log zerolog.Logger) *Outbox {
	ctx, stop := context.WithCancel(context.Background())
	o := load(cell, data, time.Now, log)
	o.stop = stop
	for _, q := range o.queues {
		o.wait.Go(func() { q.deliver(ctx) })
	}
	if h := cell.Notify.Heartbeat; h != nil {
		o.wait.Go(func() { o.heartbeat.beat(ctx, h, healthy, log) })
	}
	return o
}

// load gives each channel two queues, so that no other message can delay a critical alarm.
func load(cell *configs.Cell, data string, now func() time.Time, log zerolog.Logger) *Outbox {
	o := &Outbox{}
	for _, c := range channels(cell.Notify) {
		dir, asked := filepath.Join(data, string(storage.Outbox), cell.Name, c.name), &askedWait{}
		for _, q := range []*sendQueue{{urgent: true, folder: folder{dir: dir + ".critical"}}, {folder: folder{dir: dir}}} {
			q.channel, q.asked, q.now, q.log = c, asked, now, log
			q.wake, q.waiting = make(chan struct{}, 1), q.folder.read()
			o.queues = append(o.queues, q)
		}
	}
	return o
}

// Post files messages for delivery. On a full disk they are still sent, from memory.
func (o *Outbox) Post(messages ...Message) {
	for _, m := range messages {
		for _, q := range o.queues {
			if q.urgent == (m.Severity == critical) && (m.SecondList || !q.secondList) {
				q.add(m)
			}
		}
	}
}

// Problem says why messages are waiting, or the heartbeat is failing. It is empty while they get out. It takes no lock,
// so the scan may call it.
func (o *Outbox) Problem() string {
	var all []string
	add := func(problem *string) {
		if problem != nil && !slices.Contains(all, *problem) {
			all = append(all, *problem)
		}
	}
	for _, q := range o.queues {
		add(q.problem.Load())
	}
	add(o.heartbeat.problem.Load())
	return strings.Join(all, "; ")
}

// Close stops delivering, at once. What is left is sent by the next daemon.
func (o *Outbox) Close() {
	o.stop()
	o.wait.Wait()
}

// Try sends one message through each channel, and returns each one's error.
func Try(ctx context.Context, cell *configs.Cell) map[string]error {
	results := map[string]error{}
	for _, c := range channels(cell.Notify) {
		m := Message{Time: time.Now().UTC(), Cell: cell.Name, Simulated: cell.Simulated, Kind: "test",
			Subject: "test message", Text: "Alarms, prompts and results will arrive this way."}
		if c.secondList {
			m.Text = "A critical alarm that nobody acknowledges will arrive this way."
		}
		results[c.name] = c.send(ctx, newLetter(m))
	}
	if h := cell.Notify.Heartbeat; h != nil {
		results["heartbeat"] = ping(ctx, h)
	}
	return results
}

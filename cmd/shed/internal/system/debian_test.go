//go:build system && linux

package system

import (
	"slices"
	"strings"
	"testing"

	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
)

// night is one run on a machine, which each trial takes further.
type night struct {
	*machine
	run string
}

func (n *night) record(t *testing.T) func() *diurnal.Record {
	return func() *diurnal.Record {
		return new(decode[diurnal.Record](t, n.do(t, "shed export "+n.run+" --data /var/lib/shed --json")))
	}
}

func (n *night) alarm(t *testing.T, name string) bool {
	alarms := decode[daq.Status](t, n.do(t, "shed status --json")).Cells[0].Alarms
	return slices.ContainsFunc(alarms, func(a daq.Alarm) bool { return a.Name == name && a.Active })
}

func (n *night) wantJournal(t *testing.T, text string) {
	t.Helper()
	if journal := n.do(t, "journalctl -b -u shed -o cat"); !strings.Contains(journal, text) {
		t.Errorf("no %q in:\n%s", text, journal)
	}
}

func TestDebian(t *testing.T) {
	n := &night{machine: newMachine(t, newCell(t))}
	n.boot(t)
	for _, trial := range []struct {
		name string
		try  func(*testing.T)
	}{{"install", n.install}, {"upgrade", n.upgrade}, {"hang", n.hang}, {"shutdown", n.shutdown}, {"power cut", n.powerCut},
		{"full disk", n.fullDisk}, {"backup", n.backup}, {"reload", n.reload}, {"purge", n.purge}} {
		if !t.Run(trial.name, trial.try) {
			return
		}
	}
}

func (n *night) install(t *testing.T) {
	n.do(t, "dpkg -i /root/released.deb; install -D -m 644 /root/cell.yaml /etc/shed/cell.yaml; systemctl enable --now shed")
	await(t, "the cell to be ready", func() bool {
		out, ok := n.try(t, "shed start diurnal --json")
		if ok {
			n.run = decode[web.Done](t, out[strings.Index(out, "{"):]).Run
		}
		return ok
	})
}

func (n *night) upgrade(t *testing.T) {
	old := n.do(t, "shed version")
	n.cell.outage(t, n.record(t), true, func() { n.do(t, "apt-get install -y /root/new.deb") })
	// The sandbox: its own user, no privileges, and a filter on its system calls.
	status := n.do(t, "pid=$(systemctl show -P MainPID shed); /proc/$pid/exe version; stat -c %U /proc/$pid; cat /proc/$pid/status")
	for _, want := range []string{"\nshed\n", "NoNewPrivs:\t1", "CapBnd:\t0000000000000000", "Seccomp:\t2"} {
		if !strings.Contains(status, want) || strings.Contains(status, old) {
			t.Errorf("want the new version, with %q:\n%s", want, status)
		}
	}
}

func (n *night) hang(t *testing.T) {
	n.cell.outage(t, n.record(t), true, func() { n.do(t, "systemctl kill --kill-whom=main -s STOP shed") })
	n.wantJournal(t, "Watchdog timeout")
	n.wantJournal(t, "The heat and the propane are off in shed1")
}

func (n *night) shutdown(t *testing.T) {
	n.cell.outage(t, n.record(t), true, func() {
		n.powerOff(t)
		await(t, "the safe state", n.cell.isSafe)
		n.boot(t)
	})
}

// powerCut leaves the heat to the relay's own watchdog.
func (n *night) powerCut(t *testing.T) {
	n.cell.outage(t, n.record(t), true, func() {
		n.do(t, "echo never synced > /root/witness")
		t.Logf("%d sectors were lost in the disk's cache", n.cutPower())
		await(t, "the relay to drop", func() bool { return !n.cell.Sim.Truth().HeatAllowed })
		n.boot(t)
	})
	if _, kept := n.try(t, "grep never /root/witness"); kept {
		t.Error("a write that was never synced survived, so this was no power cut")
	}
	n.do(t, "shed verify --data /var/lib/shed")
}

func (n *night) fullDisk(t *testing.T) {
	record := n.record(t)
	before := record()
	n.do(t, "fallocate -l $(($(df -B1 --output=avail / | tail -n 1) + 4000000)) /filler")
	await(t, "the alarm", func() bool { // the file has some room inside it
		n.do(t, "shed note "+n.run+" $(printf %0900d 0)")
		return n.alarm(t, "storage")
	})
	stored := len(record().Samples)
	await(t, "two rows in memory", func() bool { return decode[daq.Status](t, n.do(t, "shed status --json")).Cells[0].Rows >= stored+2 })
	if !n.cell.heats() {
		t.Error("the test did not go on")
	}
	n.do(t, "rm /filler")
	await(t, "the alarm to clear", func() bool { return !n.alarm(t, "storage") })
	after := record()
	keptAll(t, before, after)
	for i := len(before.Samples); i < max(stored+2, len(after.Samples)); i++ {
		if i >= len(after.Samples) || after.Samples[i].At-after.Samples[i-1].At > 30 {
			t.Fatalf("row %d was lost", i)
		}
	}
}

// backup follows the manual, from a copy that the daemon made in its sandbox.
func (n *night) backup(t *testing.T) {
	n.do(t, "echo SHED_OPTIONS=--backup-to /var/backups/shed --backup-every 1m > /etc/shed/environment; systemctl restart shed")
	before := n.record(t)()
	await(t, "a backup", func() bool {
		out, ok := n.try(t, "shed export "+n.run+" --data /var/backups/shed --json")
		return ok && len(decode[diurnal.Record](t, out).Samples) > len(before.Samples)
	})
	n.do(t, "systemctl stop shed")
	await(t, "the safe state", n.cell.isSafe)
	n.do(t, `cd /root; cp /var/lib/shed/lab.* .; rm -r /var/lib/shed
		shed backup --data /var/backups/shed --to /var/lib/shed; install -m 600 lab.key /var/lib/shed/lab.key
		chown -R shed: /var/lib/shed; shed verify --data /var/lib/shed --key lab.pub; systemctl start shed`)
	await(t, "the purge", func() bool { return n.cell.Sim.Truth().Purging })
	restored := n.record(t)()
	keptAll(t, before, restored)
	if end := restored.Last(diurnal.EventEnd, "stopped"); end == nil || !strings.Contains(end.Text, "restored from a backup") {
		t.Errorf("the restored run ends with %+v", end)
	}
	if out := n.do(t, "shed verify --data /var/lib/shed"); !strings.Contains(out, "signed with the key") {
		t.Error(out)
	}
}

func (n *night) reload(t *testing.T) {
	pid := n.do(t, "systemctl show -P MainPID shed")
	n.do(t, "echo 'control: {idle_f: 66}' >> /etc/shed/cell.yaml; systemctl reload shed")
	await(t, "the new set point", func() bool { return n.cell.Sim.Truth().SetPointF < 66.5 })
	if n.do(t, "systemctl show -P MainPID shed") != pid {
		t.Error("the daemon was restarted")
	}
}

func (n *night) purge(t *testing.T) {
	n.do(t, "cd /tmp; shed demo --test background; dpkg --purge shed; test -f /var/lib/shed/"+n.run+".db; test -f /etc/shed/cell.yaml")
	if _, running := n.try(t, "systemctl is-active shed"); running {
		t.Error("it is still running")
	}
}

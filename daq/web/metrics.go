package web

import (
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"sheddaq/daq"
	"sheddaq/diurnal"
)

func (s *Server) metrics(w http.ResponseWriter, r *request) error {
	registry := prometheus.NewRegistry()
	registry.MustRegister(statusCollector(s.options.Daemon.Status()),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true}).ServeHTTP(w, r.Request)
	return nil
}

type statusCollector daq.Status

func (statusCollector) Describe(chan<- *prometheus.Desc) {}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

// Collect leaves a missing value out, so that it is never graphed as 0.
func (s statusCollector) Collect(out chan<- prometheus.Metric) {
	for _, c := range s.Cells {
		add := func(kind prometheus.ValueType, name, help string, value float64, labels ...string) {
			all := prometheus.Labels{"cell": c.Name}
			for i := 0; i < len(labels); i += 2 {
				all[labels[i]] = labels[i+1]
			}
			out <- prometheus.MustNewConstMetric(prometheus.NewDesc("shed_"+name, help, nil, all), kind, value)
		}
		gauge, counter := prometheus.GaugeValue, prometheus.CounterValue
		add(gauge, "scanning", "1 while the cell is scanned each second.", oneIf(c.Scanning))
		add(gauge, "simulated", "1 for a simulated cell.", oneIf(c.Simulated))
		add(gauge, "phase", "1, with the present phase.", 1, "phase", string(c.Phase))
		add(gauge, "prompt_waiting", "1 while the test waits for the operator.", oneIf(c.Prompt != nil))
		add(gauge, "target_fahrenheit", "What the walls should be.", float64(c.TargetF))
		add(gauge, "rows", "Rows in the running test's record.", float64(c.Rows))
		add(counter, "scans_total", "Scans made.", float64(c.Scans))
		add(counter, "late_scans_total", "Scans that began more than 20 ms late.", float64(c.LateScans))
		if c.Outlook != nil && c.Outlook.SoFarG != nil {
			add(gauge, "so_far_grams", "The running test's mass so far.", float64(*c.Outlook.SoFarG))
		}
		for _, ch := range c.Channels {
			add(gauge, "channel_good", "1 while the channel has a value.", oneIf(ch.Value != nil), "role", ch.Role)
			if ch.Value != nil && c.Scanning {
				add(gauge, "channel_value", "The channel's value, in its unit.", *ch.Value, "role", ch.Role, "unit", string(ch.Unit))
			}
		}
		for _, d := range c.Devices {
			add(counter, "device_polls_total", "Polls of the device.", float64(d.Polls), "device", d.Name)
			add(counter, "device_errors_total", "Polls and writes that failed.", float64(d.Errors), "device", d.Name)
		}
		for _, o := range c.Outputs {
			add(counter, "output_writes_total", "Writes to the output.", float64(o.Writes), "role", o.Role)
		}
		for _, a := range c.Alarms {
			add(gauge, "alarm", "1 while active, and 0 once cleared but not yet acknowledged.", oneIf(a.Active),
				"alarm", a.Name, "severity", string(a.Severity))
		}
		for _, due := range c.Standing {
			add(gauge, "check_current", "1 while the periodic check is current.", oneIf(due.State == diurnal.Current),
				"check", string(due.Check))
		}
	}
}

package web

import (
	"net/http"
	"slices"
	"time"

	"go.yaml.in/yaml/v3"

	"sheddaq/daq"
	"sheddaq/diurnal"
)

type route struct {
	pattern string
	needs   Role
	handle  func(http.ResponseWriter, *request) error
}

func (s *Server) routes() []route {
	return []route{
		{"GET /healthz", anyone, s.health},
		{"GET /metrics", Viewer, s.metrics},
		{"GET /api/v1/openapi.json", Viewer, openAPI},
		{"GET /api/v1/session", Viewer, s.session},
		{"POST /api/v1/session", anyone, s.signIn},
		{"DELETE /api/v1/session", anyone, s.signOut},
		{"GET /api/v1/status", Viewer, s.status},
		{"GET /api/v1/events", Viewer, s.stream},

		{"GET /api/v1/cells/{cell}", Viewer, onCell(s, cellStatus)},
		{"GET /api/v1/cells/{cell}/logbook", Viewer, onCell(s, logbook)},
		{"GET /api/v1/cells/{cell}/trend", Viewer, s.trend},
		{"GET /api/v1/cells/{cell}/health", Viewer, s.cellHealth},
		{"GET /api/v1/cells/{cell}/timeline", Viewer, onCell(s, timeline)},
		{"POST /api/v1/cells/{cell}/cylinder", Operator, onCell(s, connect)},
		{"POST /api/v1/cells/{cell}/comment", Operator, onCell(s, comment)},
		{"POST /api/v1/cells/{cell}/queue/{id}/move", Operator, onCell(s, move)},
		{"POST /api/v1/cells/{cell}/check", Operator, onCell(s, check)},
		{"POST /api/v1/cells/{cell}/start", Operator, onCell(s, start)},
		{"POST /api/v1/cells/{cell}/confirm", Operator, onCell(s, confirm)},
		{"POST /api/v1/cells/{cell}/abort", Operator, onCell(s, abort)},
		{"POST /api/v1/cells/{cell}/ack", Operator, onCell(s, ack)},
		{"POST /api/v1/cells/{cell}/manual", Operator, onCell(s, manual)},
		{"POST /api/v1/cells/{cell}/checkout", Operator, onCell(s, checkout)},
		{"POST /api/v1/cells/{cell}/reload", Operator, onCell(s, s.reload)},
		{"POST /api/v1/cells/{cell}/repair", Operator, onCell(s, repair)},
		{"POST /api/v1/cells/{cell}/queue", Operator, onCell(s, s.enqueue)},
		{"POST /api/v1/cells/{cell}/queue/release", Operator, onCell(s, release)},
		{"DELETE /api/v1/cells/{cell}/queue/{id}", Operator, onCell(s, dequeue)},

		{"GET /api/v1/runs", Viewer, s.runs},
		{"GET /api/v1/runs/{run}", Viewer, s.result},
		{"GET /api/v1/runs/{run}/export", Viewer, s.export},
		{"GET /api/v1/runs/{run}/row", Viewer, s.row},
		{"GET /api/v1/runs/{run}/verify", Viewer, s.verify},
		{"POST /api/v1/runs/{run}/notes", Operator, s.amend},
		{"GET /api/v1/runs/{run}/journal", Viewer, s.journal},
		{"POST /api/v1/runs/{run}/approve", Reviewer, s.approve},
		{"GET /api/v1/audit", Viewer, s.trail},
		{"GET /api/v1/verify", Viewer, s.verifyFolder},
		{"POST /api/v1/mend", Reviewer, s.mend},
		{"GET /api/v1/procedures/{name}", Viewer, s.procedure},
		{"GET /api/v1/study", Viewer, s.study},
		{"GET /api/v1/charts", Viewer, s.charts},
		{"POST " + importPath, Operator, s.importLogs},
		{"GET /api/v1/layouts", Viewer, s.layouts},
		{"PUT /api/v1/layouts/{name}", Operator, s.saveLayout},

		{"POST /api/v1/faults/{name}", Operator, s.cause},
	}
}

// The bodies of requests and replies, besides the types of [daq] and [diurnal].
type (
	none struct{}
	// Done is the reply to a command. It names what the command made or changed.
	Done struct {
		Cell  string   `json:"cell,omitempty"`
		Run   string   `json:"run,omitempty"`
		ID    string   `json:"id,omitempty"`
		Acked []string `json:"acknowledged,omitempty"`
		// Queries are entries that look like mistakes. With ?dry_run=true the request only returns them.
		Queries []daq.Problem `json:"queries,omitempty"`
		// Warnings has the text of each query, and anything else that the caller should know.
		Warnings []string       `json:"warnings,omitempty"`
		Report   *diurnal.Issue `json:"report,omitempty"`
	}
	// Remark is the reason for an abort, or what a repair was.
	Remark struct {
		Text string `json:"text,omitempty"`
	}
	// Ack names an alarm. With no name, all are acknowledged.
	Ack struct {
		Alarm string `json:"alarm,omitempty"`
	}
	// Manual is the arguments of [daq.Cell.Manual].
	Manual struct {
		Output string `json:"output"`
		Value  string `json:"value"`
	}
	// Enqueue is a test, and the earliest that it may start.
	Enqueue struct {
		diurnal.Test
		NotBefore time.Time `json:"not_before,omitzero"`
	}
	// Comment is a comment on an alarm.
	Comment struct {
		Alarm string `json:"alarm"`
		Text  string `json:"text"`
	}
	// Move is a queued test's new place, counted from 1.
	Move struct {
		Place int `json:"place"`
	}
	// Timeline is a cell's coming days.
	Timeline struct {
		Tests []daq.Booking `json:"tests"`
	}
	// Logbook is a cell's latest events between runs.
	Logbook struct {
		Events []diurnal.Event `json:"events"`
		// Lines has the same events, described for a person to read.
		Lines []Line `json:"lines"`
	}
	// Runs is a list of stored runs.
	Runs struct {
		Runs []diurnal.Summary `json:"runs"`
	}
)

func (s *Server) health(w http.ResponseWriter, _ *request) error {
	if err := s.options.Daemon.Health(); err != nil {
		return &statusError{http.StatusServiceUnavailable, err.Error()}
	}
	return reply(w, map[string]string{"status": "ok"}, nil)
}

func (s *Server) cause(w http.ResponseWriter, r *request) error {
	i := slices.IndexFunc(s.options.Faults, func(f Fault) bool { return f.Name == r.PathValue("name") })
	if i < 0 {
		return &statusError{http.StatusNotFound, "no such fault; only `shed demo --serve` has any"}
	}
	return reply(w, Done{}, s.options.Faults[i].Cause())
}

func openAPI(w http.ResponseWriter, _ *request) error {
	var document map[string]any // passed through, from YAML to JSON
	text, err := files.ReadFile("openapi.yaml")
	if err == nil {
		err = yaml.Unmarshal(text, &document)
	}
	return reply(w, document, err)
}

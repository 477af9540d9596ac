package alarm

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"sheddaq/diurnal"
)

// An alarm keeps the worst of what has happened since it was last acknowledged: a reading, or for a flag, an occurrence.

// figure is the measured value that an alarm is about.
type figure struct {
	read   func(*Facts) float64 // NaN while it is not known
	format string
	// size is larger for a value that is worse.
	size func(float64) float64
	// step is how much the value must worsen before people are notified again. The amount doubles each time.
	step float64
	// inText is whether the alarm's own text includes the present value, and reads correctly for any value.
	inText bool
}

func higher(v float64) float64 { return v }
func lower(v float64) float64  { return -v }

type reading struct {
	value float64
	taken bool
}

// readings tracks the worst values of an alarm that has a figure.
type readings struct {
	// worst is the worst reading since the last acknowledgment, logged is the worst in the logbook, and told is the worst
	// that people were notified of.
	worst, logged, told reading
	loggedAt            time.Time
	timesWorse          int
}

func (g *figure) worseOf(r reading, v float64) reading {
	if math.IsNaN(v) || math.IsInf(v, 0) || (r.taken && g.size(v) <= g.size(r.value)) {
		return r
	}
	return reading{v, true}
}

// over is how much worse r is than other. It is infinite if only r was taken.
func (g *figure) over(r, other reading) float64 {
	switch {
	case !r.taken:
		return 0
	case !other.taken:
		return math.Inf(1)
	}
	return g.size(r.value) - g.size(other.value)
}

// follow keeps the text and the worst up to date. The worst may come during the delay before the alarm is raised.
func (a *alarm) follow(f *Facts, holds bool) {
	if holds && a.on {
		a.message = a.text(f)
	}
	switch {
	case a.figure == nil:
	case holds:
		a.worst = a.figure.worseOf(a.worst, a.figure.read(f))
	case !a.shown():
		a.worst = reading{}
	}
}

// takeWorst merges an event's value into the worst reading. A value of 0 means that the event has none.
func (a *alarm) takeWorst(value float64, at time.Time) {
	if a.figure != nil && value != 0 {
		a.worst = a.figure.worseOf(a.worst, value)
	}
	a.logged, a.loggedAt = a.worst, at
}

func (a *alarm) tellWorst(again bool) {
	a.told = a.worst
	if again {
		a.timesWorse++
	}
}

func (a *alarm) acceptWorst() {
	if a.worst.taken {
		a.told = a.figure.worseOf(a.told, a.worst.value)
	}
	a.worst, a.logged = reading{}, reading{}
}

func (a *alarm) muchWorse() bool {
	return a.on && a.told.taken && a.figure.over(a.worst, a.told) >= math.Ldexp(a.figure.step, a.timesWorse)
}

// logWorstEvery limits how much of a slowly worsening reading a restart can lose.
const logWorstEvery = 10 * time.Minute

// worstIsDue reports whether to log the worst reading. It avoids a line for each scan while the value is worsening.
func (a *alarm) worstIsDue(f *Facts) bool {
	if a.figure == nil || !a.shown() || a.worst == a.logged {
		return false
	}
	g := a.figure
	grown, receded := g.over(a.worst, a.logged), g.size(a.worst.value)-g.size(g.read(f))
	return grown >= g.step/3 || receded >= g.step/3 || f.Seen.Now.Sub(a.loggedAt).Abs() >= logWorstEvery
}

// summary is an event that carries the worst reading, if there is one.
func (a *alarm) summary(kind diurnal.EventKind) diurnal.Event {
	e := diurnal.Event{Kind: kind, Name: a.name}
	if a.worst.taken {
		e.Value, e.Text = a.worst.value, a.worstText()
	}
	return e
}

func (a *alarm) worstText() string {
	return "the worst reading was " + fmt.Sprintf(a.figure.format, a.worst.value)
}

func (a *alarm) figureText(f *Facts) string {
	g, value := a.figure, a.figure.read(f)
	known, now := !math.IsNaN(value), fmt.Sprintf(g.format, value)
	var text string
	switch {
	case g.inText && known:
		text = a.text(f)
	case g.inText:
		text = "it is not measured now"
	case known:
		text = a.message + "; now " + now
	default:
		text = a.message + "; there is no reading now"
	}
	if a.worst.taken && g.worseOf(a.worst, value) == a.worst && fmt.Sprintf(g.format, a.worst.value) != now {
		text += "; " + a.worstText()
	}
	return text
}

// occurrences are the times that a flag was raised.
type occurrences struct {
	latest occurrence
	// earlier holds the worst of the other occurrences, worst first, then oldest first. more counts the rest.
	earlier []occurrence
	more    int
}

type occurrence struct {
	text string
	size float64
}

const mostEarlier = 3

func (o *occurrences) occur(text string, size float64) {
	if o.latest.text != "" {
		o.earlier = append(o.earlier, o.latest)
	}
	o.latest = occurrence{text, size}
	all := len(o.earlier)
	o.earlier = slices.DeleteFunc(o.earlier, func(e occurrence) bool { return e == o.latest })
	slices.SortStableFunc(o.earlier, func(a, b occurrence) int { return cmp.Compare(b.size, a.size) })
	o.earlier = o.earlier[:min(len(o.earlier), mostEarlier)]
	o.more += all - len(o.earlier)
}

func (o *occurrences) flagText() string {
	sentences := []string{o.latest.text}
	for _, e := range o.earlier {
		sentences = append(sentences, "Earlier: "+e.text)
	}
	if o.more > 0 {
		sentences = append(sentences, fmt.Sprintf("The logbook has %d more", o.more))
	}
	return strings.Join(sentences, ". ")
}

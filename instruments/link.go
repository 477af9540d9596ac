package instruments

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"sheddaq/instruments/internal/wire"
)

// Port is an open serial port or socket.
type Port = wire.Port

// RegisterPort is a port that can read a Modbus unit's registers with no frames in between, as a simulator in the
// same process can. A link that is given one reads through it, untraced, and still sends its writes as frames.
type RegisterPort = wire.RegisterPort

// Clock is the time as a link sees it. Only the deadline of an exchange is always real.
type Clock interface {
	Now() time.Time
	Sleep(time.Duration)
}

type systemClock struct{}

func (systemClock) Now() time.Time        { return time.Now() }
func (systemClock) Sleep(d time.Duration) { time.Sleep(d) }

// Options are the parts of a link that a caller may replace. The zero value is a real port on the system's clock.
type Options struct {
	Clock Clock
	Open  func(LinkConfig) (Port, error)
	Trace func(sent bool, b []byte)
	// Points lists, by device, the points to poll. Nil means every point of every device.
	Points map[string][]string
}

// driver speaks one protocol to one device.
type driver interface {
	// poll fills in a reading for each point. After an error the readings are not used, unless it is a refusal.
	poll(readings []Reading) error
	write(point int, value float64, unit Unit) error
	traffic() (requests, bytes int)
}

// refusal is the error of a poll in which the device answered, and each reading has its own quality.
type refusal struct{ error }

func (r refusal) Unwrap() error { return r.error }

// hasReadings reports whether a poll that returned err filled in its readings.
func hasReadings(err error) bool { return err == nil || errors.As(err, new(refusal)) }

var errReadOnly = errors.New("the device takes no commands")

// These errors are for writes that reached the device and had no effect.
var (
	// ErrNotShown is a write that was accepted, and did not read back at once. A slow device may show it later.
	ErrNotShown = errors.New("the device ignores or limits the write")
	// ErrRefused is a write that the device refused, and would refuse again.
	ErrRefused = errors.New("the device refused the write")
)

const (
	failuresBeforeBackOff = 3
	backOffPolls          = 5
)

// Device is what a link knows of one device after a poll.
type Device struct {
	Name string
	// Where names the device as errors do: "walls (modbus-rtu /dev/ttyUSB0 9600 8N1, unit 1)".
	Where    string
	Points   []string
	Readings []Reading // in the order of Points
	Polls    uint64
	Errors   uint64
	// Problem is the latest failed poll's error.
	Problem string

	driver   driver
	failures int
	resting  int // polls to skip before the next try
}

// Failing reports whether its latest poll got no reply, or a refusal.
func (d *Device) Failing() bool { return d.failures > 0 }

// Link owns one port and the devices on it. Only one goroutine may call it. The port opens on first use, and
// again after it is lost.
type Link struct {
	config  LinkConfig
	clock   Clock
	line    *wire.Line
	devices []*Device
}

// NewLink prepares a link for devices that have passed their Check. It opens nothing.
func NewLink(config LinkConfig, devices map[string]DeviceConfig, o Options) *Link {
	if o.Clock == nil {
		o.Clock = systemClock{}
	}
	l := &Link{config: config, clock: o.Clock, line: newLine(config, o)}
	bus, lastADAM := config.bus(l.line), new(string)
	for _, name := range slices.Sorted(maps.Keys(devices)) {
		c := devices[name]
		points := c.PointNames()
		if o.Points != nil && c.Protocol != AK {
			points = slices.DeleteFunc(points, func(p string) bool { return p != c.Guard && !slices.Contains(o.Points[name], p) })
		}
		if o.Points != nil && len(o.Points[name]) == 0 {
			continue
		}
		d := &Device{Name: name, Where: c.Describe(name, config), Points: points, Readings: make([]Reading, len(points))}
		switch c.Protocol {
		case AK:
			d.driver = confirmed(&akDriver{config: &c, line: l.line, names: points, clock: o.Clock}, len(points))
		case ADAMASCII:
			d.driver = confirmed(newADAMDriver(&c, points, l.line, lastADAM), len(points))
		case PTB330, Setra:
			d.driver = confirmed(&barometerDriver{config: &c, line: l.line}, len(points))
		case Text:
			d.driver = confirmed(newTextDriver(&c, points, l.line), len(points))
		default:
			d.driver = newModbusDriver(&c, points, bus, o.Clock)
		}
		l.devices = append(l.devices, d)
	}
	return l
}

// Describe names a device with its link and address.
func (d *DeviceConfig) Describe(name string, link LinkConfig) string {
	if d.UnitID == nil {
		return fmt.Sprintf("%s (%s)", name, link)
	}
	return fmt.Sprintf("%s (%s, unit %d)", name, link, *d.UnitID)
}

func newLine(config LinkConfig, o Options) *wire.Line {
	if o.Open == nil {
		o.Open = LinkConfig.Open
	}
	line := &wire.Line{Timeout: config.Timeout, Echo: config.Echo, Trace: o.Trace,
		Socket: !config.Kind.OnSerialPort(), Tagged: config.Kind == ModbusTCP}
	line.Open = func() (Port, error) {
		port, err := o.Open(config)
		if err == nil {
			o.Clock.Sleep(config.ConnectDelay)
		}
		return port, err
	}
	if gap := config.gap(); gap > 0 {
		line.Pause = func() { o.Clock.Sleep(gap) }
	}
	return line
}

// Claim opens a serial port at once, and fails only if another process has locked it. A port that is
// missing or busy is no error here: every poll tries it again.
func (l *Link) Claim() error {
	if !l.config.Kind.OnSerialPort() {
		return nil
	}
	if err := l.line.Send(nil); errors.Is(err, wire.ErrClaimed) {
		return fmt.Errorf("%s: %w", l.config, err)
	}
	return nil
}

// Devices lists the link's devices, by name.
func (l *Link) Devices() []*Device { return l.devices }

// Poll reads every device once and calls done, if it is not nil, as each one's readings change.
//
// Devices that answered last time go first, so a dead one never delays them. One that fails for the first time
// is asked again at the end; one that keeps failing is tried on every fifth poll, forever.
func (l *Link) Poll(done func(*Device)) {
	var later []*Device
	for _, d := range l.devices {
		if d.failures > 0 || !l.poll(d, false) {
			later = append(later, d)
		} else if done != nil {
			done(d)
		}
	}
	for _, d := range later {
		if d.resting > 0 {
			d.resting--
			continue
		}
		l.poll(d, true)
		if done != nil {
			done(d)
		}
	}
}

func (l *Link) poll(d *Device, lastTry bool) bool {
	began := wire.Elapsed()
	var err error
	lossy := l.line.Converse(func() { err = d.driver.poll(d.Readings) })
	took, now := wire.Elapsed()-began, l.clock.Now()
	d.Polls++
	answered := hasReadings(err)
	if err == nil {
		d.failures = 0
	} else {
		d.Errors++
		d.Problem = l.explain(d, err).Error()
		if !lastTry {
			return false
		}
		d.failures++
		if d.failures >= failuresBeforeBackOff && !answered && !lossy {
			d.resting = backOffPolls - 1
		}
	}
	for i := range d.Readings {
		r := &d.Readings[i]
		if !answered {
			unit := r.Unit
			*r = Missing(NoReply, d.Problem)
			r.Unit = unit
		}
		r.Time, r.RoundTrip = now, took
	}
	return err == nil
}

// explain adds the device's name to an error. It adds advice about cables only if nothing points to another cause.
func (l *Link) explain(d *Device, err error) error {
	u, unanswered := errors.AsType[*wire.Unanswered](err)
	switch {
	case !errors.Is(err, wire.ErrNoReply), unanswered && u.Cause != "":
		return fmt.Errorf("%s: %w", d.Where, err)
	case unanswered && u.Text(nil) != "":
		const format = "%s: %w that can be trusted: the device sent %.60q; check its `profile` and the link's `kind`"
		return fmt.Errorf(format, d.Where, wire.ErrNoReply, u.Text(nil))
	}
	return fmt.Errorf("%s: %w; %s", d.Where, err, l.config.advice())
}

// Write sets a point and reads it back.
func (l *Link) Write(device, point string, value float64, unit Unit) error {
	d, index := l.find(device, point)
	if index < 0 {
		return fmt.Errorf("%s.%s is not a point of this link", device, point)
	}
	if d.resting > 0 { // each try would cost the bus a timeout
		return errors.New(d.Problem)
	}
	if err := d.driver.write(index, value, unit); err != nil {
		d.Errors++
		return l.explain(d, fmt.Errorf("setting %s: %w", point, err))
	}
	return nil
}

func (l *Link) find(device, point string) (*Device, int) {
	for _, d := range l.devices {
		if i := slices.Index(d.Points, point); d.Name == device && i >= 0 {
			return d, i
		}
	}
	return &Device{}, -1
}

// turnaround is an allowance for a device to start its reply, and for a USB adapter's latency.
const turnaround = 20 * time.Millisecond

// ScanTime estimates one poll of a serial link from its baud rate, with that many writes. It is 0 for a socket.
func (l *Link) ScanTime(writes int) time.Duration {
	if !l.config.Kind.OnSerialPort() {
		return 0
	}
	requests, bytes := 2*writes, (13+8+8+9)*writes // each write and its read-back, at their longest
	for _, d := range l.devices {
		r, b := d.driver.traffic()
		requests, bytes = requests+r, bytes+b
	}
	return time.Duration(bytes)*l.config.character() + time.Duration(requests)*(l.config.gap()+turnaround)
}

// Close closes the port.
func (l *Link) Close() { l.line.Close() }

package instruments

import (
	"cmp"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.bug.st/serial"

	"sheddaq/instruments/internal/mbus"
	"sheddaq/instruments/internal/wire"
)

// LinkKind is what a link carries, and over what.
type LinkKind string

// The kinds of link.
const (
	ModbusRTU        LinkKind = "modbus-rtu"
	ModbusTCP        LinkKind = "modbus-tcp"
	ModbusRTUOverTCP LinkKind = "modbus-rtu-over-tcp"
	Serial           LinkKind = "serial"
	TCP              LinkKind = "tcp"

	ModbusASCII        LinkKind = "modbus-ascii"
	ModbusASCIIOverTCP LinkKind = "modbus-ascii-over-tcp"
)

// OnSerialPort is false for the links that are sockets.
func (k LinkKind) OnSerialPort() bool { return k == ModbusRTU || k == ModbusASCII || k == Serial }

func (k LinkKind) carriesModbus() bool { return k != Serial && k != TCP }

// CarriesText is true for the links whose bytes a person can read.
func (k LinkKind) CarriesText() bool {
	return !k.carriesModbus() || k == ModbusASCII || k == ModbusASCIIOverTCP
}

func (c LinkConfig) bus(line *wire.Line) *mbus.Bus {
	if c.Kind.CarriesText() {
		return mbus.NewASCIIBus(line)
	}
	return mbus.NewBus(line)
}

// LinkConfig is one serial port or socket.
type LinkConfig struct {
	Kind     LinkKind      `yaml:"kind"`
	Port     string        `yaml:"port"`
	Address  string        `yaml:"address"`
	Baud     int           `yaml:"baud"`
	Parity   string        `yaml:"parity"`
	DataBits int           `yaml:"data_bits"`
	StopBits int           `yaml:"stop_bits"`
	Timeout  time.Duration `yaml:"timeout"`
	// Echo is for a two-wire adapter that hears its own requests.
	Echo bool `yaml:"echo"`
	// Pause is the minimum gap before each request. Modbus RTU always waits at least 3.5 characters.
	Pause time.Duration `yaml:"pause"`
	// ConnectDelay is for a gateway or device that ignores what comes too soon after connecting.
	ConnectDelay time.Duration `yaml:"connect_delay"`
}

// SettingError is a setting that cannot be right. Path leads to it from the value that was checked.
type SettingError struct {
	Path    []string
	Problem string
}

func (e *SettingError) Error() string { return strings.Join(e.Path, ".") + ": " + e.Problem }

// Setting returns the path and the problem, for a reader of files that knows the line of each path.
func (e *SettingError) Setting() (path []string, problem string) { return e.Path, e.Problem }

func badSetting(path, problem string) error { return &SettingError{strings.Split(path, "/"), problem} }

// oneOf sets a word to the choice that it spells in any letter case, or to the first choice when it is empty.
func oneOf[T ~string](path string, word *T, choices ...T) error {
	for _, choice := range choices {
		if *word == "" || strings.EqualFold(string(*word), string(choice)) {
			*word = choice
			return nil
		}
	}
	return badSetting(path, fmt.Sprintf("%q is not known; expected one of %v", *word, choices))
}

var bauds = []int{300, 600, 1200, 2400, 4800, 9600, 14400, 19200, 38400, 57600, 115200, 230400}

// Check fills in the defaults (9600 8N1, 500 ms) and refuses what cannot work, with a [SettingError].
func (c *LinkConfig) Check() error {
	kinds := []LinkKind{ModbusRTU, ModbusTCP, ModbusRTUOverTCP, ModbusASCII, ModbusASCIIOverTCP, Serial, TCP}
	if c.Kind == "" {
		return badSetting("kind", fmt.Sprintf("missing; expected one of %v", kinds))
	}
	if err := cmp.Or(oneOf("kind", &c.Kind, kinds...), oneOf("parity", &c.Parity, "none", "even", "odd")); err != nil {
		return err
	}
	c.Baud, c.DataBits, c.StopBits = cmp.Or(c.Baud, 9600), cmp.Or(c.DataBits, 8), cmp.Or(c.StopBits, 1)
	c.Timeout = cmp.Or(c.Timeout, 500*time.Millisecond)
	return cmp.Or(c.checkEndpoint(), c.checkLimits())
}

func (c *LinkConfig) checkEndpoint() error {
	host, port, _ := net.SplitHostPort(c.Address)
	number, _ := strconv.Atoi(port)
	switch onPort := c.Kind.OnSerialPort(); {
	case onPort && (c.Port == "" || c.Address != ""):
		return badSetting("port", fmt.Sprintf("a %s link needs a port, such as /dev/ttyUSB0, and no address", c.Kind))
	case !onPort && (host == "" || number < 1 || number > 65535 || c.Port != ""):
		return badSetting("address", fmt.Sprintf(`a %s link needs an address, such as "127.0.0.1:502", and no port`, c.Kind))
	}
	return nil
}

func (c *LinkConfig) checkLimits() error {
	switch {
	case !slices.Contains(bauds, c.Baud):
		return badSetting("baud", fmt.Sprintf("%d is not a usual rate; expected one of %v", c.Baud, bauds))
	case c.DataBits != 8 && (c.DataBits != 7 || !c.Kind.CarriesText()):
		return badSetting("data_bits", "expected 8, or 7 on a link that carries text")
	case c.StopBits != 1 && c.StopBits != 2:
		return badSetting("stop_bits", "expected 1 or 2")
	case c.Timeout < 5*time.Millisecond || c.Timeout > 10*time.Second:
		return badSetting("timeout", "expected 5ms to 10s")
	case c.Pause < 0 || c.Pause > time.Second:
		return badSetting("pause", "expected 0 to 1s")
	case c.ConnectDelay < 0 || c.ConnectDelay > 10*time.Second:
		return badSetting("connect_delay", "expected 0 to 10s")
	}
	return nil
}

// Endpoint is the port or the address.
func (c LinkConfig) Endpoint() string { return c.Port + c.Address }

// String names the link as errors do: "modbus-rtu /dev/ttyUSB0 9600 8N1".
func (c LinkConfig) String() string {
	if !c.Kind.OnSerialPort() {
		return fmt.Sprintf("%s %s", c.Kind, c.Address)
	}
	return fmt.Sprintf("%s %s %d %d%s%d", c.Kind, c.Port, c.Baud, c.DataBits, strings.ToUpper(cmp.Or(c.Parity, "n")[:1]), c.StopBits)
}

// character is the time that one byte takes on a serial line.
func (c LinkConfig) character() time.Duration {
	bits := 1 + c.DataBits + c.StopBits
	if c.Parity != "none" {
		bits++
	}
	return time.Duration(bits) * time.Second / time.Duration(c.Baud)
}

// gap is the silence before a request. Above 19,200 baud the Modbus serial specification fixes it at 1.75 ms.
func (c LinkConfig) gap() time.Duration {
	if c.Kind != ModbusRTU {
		return c.Pause
	}
	return max(c.Pause, c.character()*7/2, 1750*time.Microsecond)
}

// Open opens the serial port or dials the socket.
func (c LinkConfig) Open() (Port, error) {
	if !c.Kind.OnSerialPort() {
		return wire.Dial(c.Address, c.Timeout)
	}
	mode := &serial.Mode{BaudRate: c.Baud, DataBits: c.DataBits,
		Parity: map[string]serial.Parity{"even": serial.EvenParity, "odd": serial.OddParity}[c.Parity]}
	if c.StopBits == 2 {
		mode.StopBits = serial.TwoStopBits
	}
	return wire.OpenSerial(c.Port, mode)
}

func (c LinkConfig) advice() string {
	switch c.Kind {
	case ModbusRTU, ModbusASCII:
		return "check the unit id, baud rate, parity and A/B wiring"
	case Serial:
		return "check the power, the cable, and the baud rate, data bits and parity"
	default:
		return "check the power, the address and the unit id"
	}
}

package daq_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"sheddaq/configs"
	"sheddaq/daq"
	"sheddaq/daq/rehearsal"
	"sheddaq/diurnal"
	"sheddaq/instruments"
	sim "sheddaq/simulators"
)

var lineFaults = []sim.FaultKind{sim.LateReply, sim.SplitReply, sim.DoubledReply, sim.CorruptReply, sim.MissingReply, sim.Echo, sim.Noise,
	sim.Exception, sim.WrongUnit, sim.Dropped, sim.Unplugged}

// Two devices have registers of one shape that do not touch, so that each reply could pass for any other.
const lookalikes = `
name: lines
enclosure: {kind: variable, volume_ft3: 1650}
links:
  bus: {kind: %s, %s}
devices:
  a:
    link: bus
    unit_id: 1
    points:
      one: {table: holding, address: 0, type: float32, order: ABCD, unit: degF}
      hc: {table: holding, address: 10, type: float32, order: ABCD, unit: ppmC}
      baro: {table: holding, address: 20, type: float32, order: ABCD, unit: hPa}
  b:
    link: bus
    unit_id: 2
    points:
      two: {table: holding, address: 0, type: float32, order: ABCD, unit: degC}
      dp: {table: holding, address: 10, type: float32, order: ABCD, unit: Pa}
channels: {wall_1: a.one, wall_2: b.two, hc: a.hc, baro: a.baro, dp: b.dp}
fid: {ranges: [{full_scale_ppmc: 300, span_gas_ppmc: 270}]}
`

const twoADAMs = `
name: lines
enclosure: {kind: variable, volume_ft3: 1650}
links:
  bus: {kind: serial, port: x}
devices:
  a: {link: bus, unit_id: 1, profile: adam-4118-ascii, checksum: true}
  b: {link: bus, unit_id: 2, profile: adam-4117-ascii, checksum: true}
channels:
  wall_1: a.ch0
  wall_2: a.ch1
  hc: {point: b.ch0, scale: {from: [0, 10], signal: V, to: [0, 300], unit: ppmC}}
  baro: {point: b.ch1, scale: {from: [0, 5], signal: V, to: [800, 1100], unit: hPa}}
  dp: {point: b.ch2, scale: {from: [4, 20], signal: mA, to: [-10, 10], unit: inH2O}}
fid: {ranges: [{full_scale_ppmc: 300, span_gas_ppmc: 270}]}
`

// A twin of the cell on a clean line says what each value should be, to the last bit.
func TestSoakNoWrongValueIsGoodOnAFaultyLine(t *testing.T) {
	cells, most := map[string]string{"adam-ascii": twoADAMs}, seeds(30_000, 1_000_000)
	for _, kind := range []string{"modbus-rtu", "modbus-ascii"} {
		cells[kind] = fmt.Sprintf(lookalikes, kind, "port: x")
	}
	for _, kind := range []string{"modbus-tcp", "modbus-rtu-over-tcp", "modbus-ascii-over-tcp"} {
		cells[kind] = fmt.Sprintf(lookalikes, kind, `address: "127.0.0.1:1"`)
	}
	for kind, text := range cells {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			pollFaultyLine(t, text, most)
		})
	}
}

// pollFaultyLine polls a cell on a clean line and its twin on a faulty line, for the given number of exchanges.
func pollFaultyLine(t *testing.T, text string, most int) {
	file := filepath.Join(t.TempDir(), "lines.yaml")
	writeFile(t, file, text)
	var twins [2]*sim.Cell
	var links [2]*instruments.Link
	exchanges, good, missing := 0, 0, 0
	for i := range twins {
		bench, err := rehearsal.NewBench(file, sim.DefaultScenario(), 1)
		if err != nil {
			t.Fatal(err)
		}
		cell := bench.Config
		twins[i] = bench.Sim
		links[i] = instruments.NewLink(cell.Links["bus"], cell.DevicesOn("bus"), instruments.Options{
			Clock: rehearsal.NewClock(evening), Points: cell.PointsInUse(),
			Open: func(instruments.LinkConfig) (instruments.Port, error) { return rehearsal.Connect(twins[i].Lines()[0]) },
			Trace: func(sent bool, _ []byte) {
				if sent && i == 1 {
					exchanges++
				}
			}})
	}
	rng := rand.New(rand.NewPCG(4, 4))
	for scan := 0; exchanges < most; scan++ {
		if scan%20 == 0 {
			fault := sim.Fault{Kind: lineFaults[rng.IntN(len(lineFaults))], For: time.Duration(1+rng.IntN(60)) * time.Second,
				Rate: []float64{0.1, 0.3, 0.6}[rng.IntN(3)]}
			if err := twins[1].Cause(fault); err != nil {
				t.Fatal(err)
			}
		}
		for i := range twins {
			twins[i].Step()
			links[i].Poll(nil)
		}
		nowGood, nowMissing := compareLinks(t, scan, links[0], links[1])
		good, missing = good+nowGood, missing+nowMissing
	}
	t.Logf("%d good and %d missing values", good, missing)
	if good < most*3/10 || missing < most*3/100 {
		t.Error("the faults were too many or too few to show anything")
	}
}

// compareLinks counts the faulty link's good and missing values. It fails if a good one differs from the clean link's.
func compareLinks(t *testing.T, scan int, clean, faulty *instruments.Link) (good, missing int) {
	for d, device := range faulty.Devices() {
		for p, got := range device.Readings {
			switch want := clean.Devices()[d].Readings[p]; {
			case got.Good() && got.Value != want.Value:
				t.Fatalf("scan %d: %s.%s is %g and good, but should be %g", scan, device.Name, device.Points[p], got.Value, want.Value)
			case got.Good():
				good++
			case got.Reason == "" || !math.IsNaN(got.Value):
				t.Fatalf("%+v", got)
			default:
				missing++
			}
		}
	}
	return good, missing
}

func (n *night) allGood() bool {
	return !slices.ContainsFunc(n.Cell.Status().Channels, func(c daq.ChannelStatus) bool { return c.Quality != instruments.Good })
}

func TestGoodValuesReturnAfterEachFault(t *testing.T) {
	for _, name := range configs.ExampleCells() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n := newNight(t, cellFile(name))
			for _, kind := range lineFaults {
				for i := range 20 {
					lasts, allowed := 2*time.Second, 3*time.Second
					if i%2 == 1 { // long enough to back a device off
						lasts, allowed = time.Duration(40+i)*time.Second, 10*time.Second
					}
					n.wait(time.Minute).cause(kind, "", lasts).wait(lasts - time.Second)
					if took := n.until("good values", n.allGood); took > allowed {
						t.Errorf("after %s of %s they took %s", lasts, kind, took)
					}
				}
			}
		})
	}
}

func TestAnAdapterThatIsUnpluggedIsFoundAgainOnRealPorts(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the simulator's ptys need Linux")
	}
	t.Parallel()
	n := newNight(t, cellFile("fixed-volume"), func(o *rehearsal.Options) { o.InMemory = false })
	if n.cause(sim.Unplugged, "", 10*time.Second).wait(9*time.Second).channel(configs.Baro).Value != nil {
		t.Error("an unplugged barometer has a value")
	}
	if took := n.until("good values", n.allGood); took > 10*time.Second {
		t.Errorf("they took %s", took)
	}
}

func TestADeadDeviceCostsItsNeighborsNoRecord(t *testing.T) {
	n := measuring(t, cellFile("one-bus")).cause(sim.MissingReply, "relays", 30*time.Minute).wait(10 * time.Minute)
	if c := n.channel(configs.Purge); c.Value != nil || !strings.Contains(c.Reason, "relays (modbus-rtu") {
		t.Errorf("%+v", c)
	}
	if result := n.finish(); len(result.Holes) > 0 || *result.Check(diurnal.RecordHoles).Value != 30 {
		t.Errorf("%+v", result.Holes)
	}
}

// tamperer changes the first digit of the concentration in one reply, as noise might, leaving it well formed.
type tamperer struct {
	instruments.Port
	before string
	armed  *bool
}

func (p tamperer) Read(into []byte, timeout time.Duration) (int, error) {
	n, err := p.Port.Read(into, timeout)
	if _, value, found := strings.Cut(string(into[:n]), p.before); found && *p.armed {
		*p.armed = false
		into[n-len(value)+strings.IndexAny(value, "123456789")] ^= 1
	}
	return n, err
}

func TestOneCorruptedReplyCannotBecomeAReading(t *testing.T) {
	for name, before := range map[string]string{"standard": "AKON 0 ", "fixed-volume": "AKON 0 ", "analog-fid": ">+"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			n, armed, tampered := newNight(t, editedCell(t, name, ", checksum: true", "")), false, 0
			open := n.Settings.Open
			n.Settings.Open = func(link instruments.LinkConfig) (instruments.Port, error) {
				port, err := open(link)
				if link.Kind == instruments.ModbusRTU || link.Kind == instruments.ModbusTCP || link.Kind == instruments.ModbusRTUOverTCP || strings.Contains(link.Endpoint(), "baro") {
					return port, err
				}
				return tamperer{port, before, &armed}, err
			}
			for n.outage(0).wait(5 * time.Second).start(diurnal.Background); n.Busy(); n.wait(time.Second) {
				if !armed && n.Elapsed()%(11*time.Second) == 0 { // one in the window of every reading
					armed, tampered = true, tampered+1
				}
			}
			analyses := n.finish().Analyses
			for _, a := range analyses { // a changed digit is worth 0.3 ppmC or more
				if truth := n.Readings[a.Name].HCPPMC; math.Abs(float64(a.HC)-truth) > 0.1 {
					t.Errorf("%s is %g ppmC against %.4f", a.Name, a.HC, truth)
				}
			}
			if len(analyses) != 2 || tampered < 1000 {
				t.Errorf("%d readings after %d changes", len(analyses), tampered)
			}
		})
	}
}

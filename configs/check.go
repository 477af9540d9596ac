package configs

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"sheddaq/diurnal"
	"sheddaq/instruments"
)

func (d *document) checkChannels(c *Cell) error {
	if device, _ := c.Channels[SetPoint].Source(); !c.Has(Controller) && c.Has(SetPoint) && c.Devices[device].Guard != "" {
		c.Channels[Controller] = Channel{Point: device + "." + c.Devices[device].Guard}
	}
	users := map[string]Role{}
	for _, role := range c.Roles() {
		ch := c.Channels[role]
		key, problem := ch.bind(role, c.isContact(ch))
		if problem == "" {
			problem = ch.checkSource(c)
		}
		if other, taken := users[ch.Point]; taken && problem == "" && role != Controller && !ch.own {
			problem = fmt.Sprintf("%s already is %s; each role needs a point of its own", ch.Point, other)
		}
		if problem == "" && ch.spec.output {
			problem = d.claimOutput(c, role, ch, users)
		}
		if problem != "" {
			return d.errorAt(problem, append([]string{"channels", string(role)}, strings.Fields(key)...)...)
		}
		c.Channels[role], users[ch.Point] = ch, role
	}
	return nil
}

// claimOutput refuses an output whose register or bit is already driven by another output.
func (d *document) claimOutput(c *Cell, role Role, ch Channel, users map[string]Role) (problem string) {
	device, name := ch.Source()
	p := c.Devices[device].Points[name].AsOutput()
	c.Devices[device].Points[name] = p
	if role != SetPoint && (p.Write.Every != 0 || p.Write.StepF != 0) {
		d.warn(c, "every and step_f have no effect on a switch, which never waits", "devices", device, "points", name, "write")
	}
	place := fmt.Sprint(device, " ", p.Table, " ", *p.Address)
	if p.Bit != nil {
		place += fmt.Sprint(" bit ", *p.Bit)
	}
	if other, taken := users[place]; taken {
		return fmt.Sprintf("%s already works %s; give each point its own `address` or `bit`", other, place)
	}
	users[place] = role
	return ""
}

func (c *Cell) isContact(ch Channel) bool {
	device, point := ch.Source()
	return c.Devices[device].Points[point].Type == instruments.Bool && ch.Scale == nil
}

// reserved reports whether the record already uses the name for another column.
func (r Role) reserved() bool {
	return strings.HasSuffix(string(r), "_raw") || slices.Contains([]Role{"time", "phase", "elapsed_s", "target_f"}, r) ||
		slices.ContainsFunc(roles, func(s roleSpec) bool { return string(s.column) == string(r) && s.role != r })
}

// bind gives a channel its role's unit and column, and checks its scale and calibration against them.
func (c *Channel) bind(role Role, contact bool) (key, problem string) {
	var names []string
	for _, spec := range roles {
		names = append(names, string(spec.role))
	}
	spec, known := role.spec(contact)
	// A lab may give its own channel one of these names, by stating a unit. An lel or balance channel that states the
	// role's unit still has the role. A contact that states a unit does not, because its polarity is unknown.
	mayBeOwn := slices.Contains([]Role{LEL, EmergencyStop, LatchStop, SelectStop, Balance}, role)
	switch {
	case known && (c.Unit == nil || ((role == LEL || role == Balance) && !contact && *c.Unit == spec.unit)):
		c.spec = spec
	case known && !mayBeOwn:
		return "unit", "a role has its own unit; give the unit on the device's point, or in a scale"
	case c.Unit == nil:
		return "", "unknown role; " + suggest(string(role), names) +
			" (a channel of your own is written {point: device.point, unit: degF})"
	case !plainName.MatchString(string(role)) || role.reserved():
		return "", plainNameRule + ", and not the name of another column"
	default:
		c.spec, c.own = roleSpec{role, diurnal.Channel(role), *c.Unit, math.Inf(-1), math.Inf(1), false}, true
	}
	return c.checkScaling()
}

func (c *Channel) checkScaling() (key, problem string) {
	if s := c.Scale; s != nil {
		if _, ok := instruments.Convert(0, s.Unit, c.spec.unit); !ok {
			return "scale unit", fmt.Sprintf("expected a unit that converts to %s", c.spec.unit)
		}
		if s.From[0] == s.From[1] || s.To[0] == s.To[1] {
			return "scale", "expected from and to, each with two different values, " +
				"such as {from: [4, 20], signal: mA, to: [800, 1100], unit: hPa}"
		}
	}
	if c.spec.output && (c.Scale != nil || c.Calibration != nil) {
		return "", "an output takes no scale or calibration; put the scale on the device's point"
	}
	return c.Calibration.check(c.spec.unit)
}

func (c *Calibration) check(unit instruments.Unit) (key, problem string) {
	if c == nil {
		return "", ""
	}
	c.Unit = cmp.Or(c.Unit, unit)
	if _, ok := instruments.Convert(0, c.Unit, unit); !ok {
		return "calibration unit", fmt.Sprintf("expected a unit that converts to %s", unit)
	}
	switch {
	case len(c.Table) > 0 && (c.Gain != 0 || c.Offset != 0):
		return "calibration", "expected a table, or a gain and offset, not both"
	case len(c.Table) == 1:
		return "calibration table", "expected at least two [read, true] pairs"
	case c.Gain != 0 && (c.Gain < 0.5 || c.Gain > 2):
		return "calibration gain", "expected 0.5 to 2; use a scale for more"
	}
	for i := 1; i < len(c.Table); i++ {
		if c.Table[i][0] <= c.Table[i-1][0] || c.Table[i][1] <= c.Table[i-1][1] {
			return "calibration table " + strconv.Itoa(i), "both columns must rise"
		}
	}
	return "", ""
}

func (c *Channel) checkSource(cell *Cell) (problem string) {
	name, pointName := c.Source()
	device, ok := cell.Devices[name]
	if !ok {
		return fmt.Sprintf("expected device.point, and no device is called %q; %s",
			name, suggest(name, slices.Sorted(maps.Keys(cell.Devices))))
	}
	point, ok := device.Points[pointName]
	switch {
	case !ok:
		return fmt.Sprintf("%s has no point %q; %s", name, pointName, suggest(pointName, device.PointNames()))
	case c.spec.output && !device.Writable(pointName):
		return fmt.Sprintf("%s cannot be written; an output is a Modbus coil or holding register", c.Point)
	case c.spec.output && point.RangeAt != nil:
		return fmt.Sprintf("%s is an analog input, so it cannot be an output", c.Point)
	case device.Protocol == instruments.AK && c.spec.role == HC &&
		(pointName != instruments.AKConcentration || c.Scale != nil || c.Calibration != nil):
		return fmt.Sprintf("expected %s.hc alone: the analyzer is calibrated by its zero and span", name)
	}
	return c.checkUnit(device, point)
}

// checkUnit refuses a point whose unit the channel cannot convert. It skips a point whose device reports the unit.
func (c *Channel) checkUnit(device instruments.DeviceConfig, point instruments.Point) (problem string) {
	unitIsFixed := device.Protocol == instruments.AK || (device.Protocol == instruments.Text && point.Unit != "") ||
		(device.Protocol == instruments.Modbus && point.RangeAt == nil && point.UnitAt == nil)
	want := c.spec.unit
	if c.Scale != nil {
		want = c.Scale.Signal
	}
	if _, ok := instruments.Convert(0, point.Unit, want); unitIsFixed && !ok {
		return fmt.Sprintf("%s is in %q, which cannot be turned into %q; give the point its unit", c.Point, point.Unit, want)
	}
	return ""
}

// bounds is a number with the range that it must lie in.
type bounds struct {
	path             string
	value, low, high float64
}

func (c *Cell) bounds() []bounds {
	a := c.Accuracy
	all := []bounds{
		{"accuracy leak_pct_per_day", a.LeakPctPerDay, 0, 100}, {"accuracy background_g", a.BackgroundG, 0, 1},
		{"propane orifice_g_per_min", c.Propane.GPerMin, 0, 12},
		{"propane at_psia", c.Propane.AtPSIA, 0, 300}, {"propane at_f", float64(c.Propane.AtF), 0, 150},
		{"safety max_temp_f", float64(c.Safety.MaxTempF), 108, 150},
		{"safety max_pressure_inh2o", c.Safety.MaxPressureInH2O, 2, 20}, {"safety min_free_mb", float64(c.Safety.MinFreeMB), 1, 1e9},
		{"safety max_lel_pct", c.Safety.MaxLELPct, 5, 25}, {"safety fid_blind_after", c.Safety.FIDBlindAfter.Seconds(), 300, 7200},
		{"accuracy fid_pct", a.FIDPct, 0, 20}, {"accuracy fid_range_pct", a.FIDRangePct, 0, 20},
		{"accuracy span_gas_pct", a.SpanGasPct, 0, 20},
		{"accuracy volume_pct", a.VolumePct, 0, 20}, {"accuracy temperature_f", a.TemperatureF, 0, 20},
		{"accuracy pressure_inhg", a.PressureInHg, 0, 2}, {"accuracy flow_pct", a.FlowPct, 0, 20},
	}
	all = slices.Concat(all, c.FID.bounds(), c.Control.bounds())
	colder := 2.0 // a latch stop for warmer air cannot be smaller
	for _, temp := range slices.Sorted(maps.Keys(c.Enclosure.VolumeFt3)) {
		path := fmt.Sprint("enclosure volume_ft3 ", temp)
		if len(c.Enclosure.VolumeFt3) == 1 {
			path = "enclosure volume_ft3"
		}
		all = append(all, bounds{path, float64(temp), 40, 130}, bounds{path, float64(c.Enclosure.VolumeFt3[temp]), colder, 100000})
		colder = float64(c.Enclosure.VolumeFt3[temp])
	}
	if inlet := c.Enclosure.InletPPMC; inlet != nil {
		all = append(all, bounds{"enclosure inlet_ppmc", float64(*inlet), 0, 1000})
	}
	return all
}

func (d *document) checkCell(c *Cell) error {
	c.Enclosure.Kind = diurnal.EnclosureKind(strings.ToLower(string(c.Enclosure.Kind)))
	if path, problem := c.completeness(); problem != "" {
		return d.errorAt(problem, strings.Fields(path)...)
	}
	for _, b := range c.bounds() {
		if b.value < b.low || b.value > b.high {
			unit := ""
			if slices.Contains([]string{"fid settle", "control lead", "control integral", "safety fid_blind_after"}, b.path) {
				unit = "s"
			}
			problem := fmt.Sprintf("%g%s is impossible; expected %g%[2]s to %[4]g%[2]s", b.value, unit, b.low, b.high)
			return d.errorAt(problem, strings.Fields(b.path)...)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(c.Procedure.Numbers)) {
		if bad, ok := errors.AsType[*diurnal.FieldError](diurnal.TP902().Set(id, c.Procedure.Numbers[id])); ok {
			return d.errorAt(bad.Problem, "procedure", "numbers", string(id))
		}
	}
	for check, dates := range c.ChecksPassed {
		if !c.Simulated && slices.ContainsFunc(dates, func(date Date) bool { return date.After(time.Now().AddDate(0, 0, 1)) }) {
			d.warn(c, "has a date in the future, which does not count", "checks_passed", string(check))
		}
		if check != diurnal.Background && check != diurnal.Retention && check != diurnal.Linearity {
			return d.errorAt("expected background, retention or linearity", "checks_passed", string(check))
		}
	}
	d.refuseLooserLimits(c)
	return d.checkNotify(c)
}

// completeness finds what a cell lacks, or has and cannot use.
func (c *Cell) completeness() (path, problem string) {
	fixed := c.Enclosure.Kind == diurnal.Fixed
	required := []Role{Wall1, Wall2, HC, Baro, DP}
	if fixed {
		required = append(required, OutletFlow, InletFlow)
	}
	missing := slices.IndexFunc(required, func(r Role) bool { return !c.Has(r) })
	switch {
	case !plainName.MatchString(c.Name):
		return "name", plainNameRule + ", such as shed1"
	case !fixed && c.Enclosure.Kind != diurnal.Variable:
		return "enclosure kind", "expected variable or fixed"
	case len(c.Enclosure.VolumeFt3) == 0:
		return "enclosure volume_ft3", "missing; expected one volume, or one for each latch stop: {65: 1590, 84: 1650, 105: 1712}"
	case missing >= 0:
		return "channels " + string(required[missing]), fmt.Sprintf("missing; this cell needs the channels %v", required)
	case fixed && c.Enclosure.InletPPMC == nil && !c.Has(InletHC):
		return "enclosure inlet_ppmc",
			"missing; a fixed enclosure needs the concentration of its make-up air, here or as the channel inlet_hc"
	case fixed && c.Has(Latch):
		return "channels latch", "a fixed enclosure has no latch; did you mean close_streams?"
	case !fixed && c.Has(CloseStreams):
		return "channels close_streams", "a variable enclosure has no streams; did you mean latch?"
	}
	return c.gasCompleteness()
}

// gasCompleteness is the part of completeness that covers the FID, its gases and the propane.
func (c *Cell) gasCompleteness() (path, problem string) {
	switch analog := c.Analyzer() == ""; {
	case analog && len(c.FID.Ranges) != 1:
		return "fid ranges", "an analog FID needs its one range: [{full_scale_ppmc: 300, span_gas_ppmc: 270}]"
	case len(c.FID.Ranges) > instruments.AKRanges:
		return "fid ranges", "expected four ranges at most"
	case c.Has(ZeroGas) != c.Has(SpanGas) || (c.Has(ZeroGas) && !analog):
		return "channels zero_gas", "zero_gas and span_gas go together, and only with an analog FID"
	case c.Has(PropaneValve) && c.Propane.GPerMin < 1:
		return "propane orifice_g_per_min", "a propane valve needs its orifice's flow, 1 to 12 g/min"
	case (c.Propane.AtPSIA == 0) != (c.Propane.AtF == 0):
		return "propane at_psia", "at_psia and at_f go together"
	}
	return "", ""
}

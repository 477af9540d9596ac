package logfile

import (
	"regexp"
	"slices"
	"strings"

	"sheddaq/diurnal"
	"sheddaq/diurnal/internal/table"
)

type dimension string

const (
	temperature   dimension = "degF or degC"
	pressure      dimension = "inHg, kPa, hPa, mbar, bar, psi, inH2O or Pa"
	concentration dimension = "ppmC or propane"
	flow          dimension = "scfm or slpm"
	duration      dimension = "ms, s, min, h or d"
	signal        dimension = "V, mV or mA"
)

// unit converts a value to its dimension's base: °F, pascals, ppmC, scfm or seconds. An ambiguous unit has a factor of 0.
type unit struct {
	name           string
	of             dimension
	factor, offset float64
}

var units = map[string]unit{}

const pascalsPerInHg, pascalsPerInH2O = 3386.389, 249.0889

func init() {
	for spellings, u := range map[string]unit{
		"f degf fahrenheit degreesf": {"°F", temperature, 1, 0}, "c degc celsius degreesc": {"°C", temperature, 1.8, 32},
		"k kelvin":      {"K", temperature, 1.8, -459.67},
		"inhg incheshg": {"inHg", pressure, pascalsPerInHg, 0}, "kpa": {"kPa", pressure, 1000, 0}, "hpa": {"hPa", pressure, 100, 0},
		"mbar mb millibar": {"mbar", pressure, 100, 0}, "pa": {"Pa", pressure, 1, 0}, "psi psia psid": {"psi", pressure, 6894.757, 0},
		"mmhg torr": {"mmHg", pressure, pascalsPerInHg / 25.4, 0}, "mmh2o": {"mmH2O", pressure, 9.80665, 0},
		"inh2o inwc inwater inchesh2o":            {"inH2O", pressure, pascalsPerInH2O, 0},
		"ppmc ppmc1 ppmcarbon ppmascarbon carbon": {"ppmC", concentration, 1, 0}, "ppm ppmv": {"ppm", concentration, 0, 0},
		"ppmc3 ppmc3h8 ppmpropane ppmaspropane propane": {"ppm propane", concentration, 3, 0},
		"scfm": {"scfm", flow, 1, 0}, "slpm": {"slpm", flow, 1 / 28.316847, 0}, "lpm lmin": {"L/min", flow, 0, 0}, "cfm": {"cfm", flow, 0, 0},
		"bar bara": {"bar", pressure, 1e5, 0}, "ms msec millis milliseconds": {"ms", duration, 0.001, 0},
		"v volt volts vdc": {"V", signal, 1, 0}, "mv millivolts": {"mV", signal, 0.001, 0}, "ma milliamps": {"mA", signal, 1, 0},
		"s sec secs seconds": {"s", duration, 1, 0}, "min mins minutes": {"min", duration, 60, 0},
		"h hr hrs hour hours": {"h", duration, 3600, 0}, "d days": {"d", duration, 86400, 0},
	} {
		for spelling := range strings.FieldsSeq(spellings) {
			units[spelling] = u
		}
	}
}

// role is a meaning that a column can have.
type role struct {
	name    string
	channel diurnal.Channel
	of      dimension
	// per is the record's unit, in base units. A value outside low to high is taken for a logger's code for no value.
	per, low, high float64
	names          *regexp.Regexp
}

func named(pattern string) *regexp.Regexp {
	macros := strings.NewReplacer("TEMP", "(?:temp|temperature|t|tc)", "PRESS", "(?:p|press|pressure)")
	return regexp.MustCompile("^(?:" + macros.Replace(pattern) + ")$")
}

var roles = []role{
	{name: "time", names: named("time|timestamp|datetime|dateandtime|clock|clocktime|timeofday|" +
		"(?:time|timestamp|datetime)(?:utc|local)|localtime|utc|(?:unix|epoch)(?:time)?")},
	{name: "date", names: named("date|datum")},
	{name: "elapsed", of: duration, names: named("elapsed(?:time)?|(?:test|run|phase)time|timeelapsed|et|xvalue")},
	{name: "phase", names: named("phase|testphase")},
	{"target", diurnal.Target, temperature, 1, 20, 200, named("(?:TEMP)?target(?:TEMP)?")},
	{"wall_1", diurnal.Wall1, temperature, 1, 20, 200,
		named("(?:TEMP)?(?:side)?wall(?:TEMP)?(?:1|a|left)(?:TEMP)?|left(?:side)?wall(?:TEMP)?|TEMP1")},
	{"wall_2", diurnal.Wall2, temperature, 1, 20, 200,
		named("(?:TEMP)?(?:side)?wall(?:TEMP)?(?:2|b|right)(?:TEMP)?|right(?:side)?wall(?:TEMP)?|TEMP2")},
	{"wall", diurnal.Wall1, temperature, 1, 20, 200,
		named("(?:mean|avg|average)?(?:TEMP)?(?:(?:side)?walls?|shed|enclosure|air|shedair|chamber)(?:TEMP)?(?:mean|avg)?|TEMP")},
	{"surface", diurnal.Surface, temperature, 1, -40, 400,
		named("(?:TEMP)?(?:surface|(?:heat)?exchanger(?:surface)?|hx(?:surface)?|coil)(?:TEMP)?")},
	{"hc", diurnal.HC, concentration, 1, -300, 1e6,
		named("(?:shed|enclosure)?(?:fid)?(?:t?hc|fid|(?:total)?hydrocarbons?|conc|concentration)(?:conc|concentration|reading)?")},
	{"baro", diurnal.Baro, pressure, pascalsPerInHg, 18, 33,
		named("(?:PRESS)?(?:baro|barometer|barometric|atm|atmospheric|abs|absolute)(?:PRESS)?|ambientPRESS|bp|PRESS")},
	{"dp", diurnal.DP, pressure, pascalsPerInH2O, -60, 60,
		named("(?:shed|enclosure)?(?:dp|δp|deltaPRESS|(?:PRESS)?(?:diff|differential)(?:PRESS)?)")},
	{"door", diurnal.DoorOpen, "", 1, 0, 1, named("door(?:open)?")},
	{"purge", diurnal.PurgeOn, "", 1, 0, 1, named("purge(?:on)?")},
	{"outlet_flow", diurnal.OutletFlow, flow, 1, -0.1, 100, named("(?:outlet|out|exhaust)(?:flow)?|flowout")},
	{"inlet_flow", diurnal.InletFlow, flow, 1, -0.1, 100, named("(?:inlet|in|makeup)(?:flow)?|flowin")},
	{"inlet_hc", diurnal.InletHC, concentration, 1, -10, 1000, named("inlet(?:t?hc|conc|concentration)")},
	{calibrating, calibrating, "", 1, 0, 1, named("calibrating|(?:fid|analy[sz]er|gas)(?:mode|state|gas)")},
}

func roleNames() (names []string) {
	for _, r := range roles {
		names = append(names, r.name)
	}
	return names
}

var (
	wordStart = regexp.MustCompile(`([a-z])([A-Z])`)
	notAWord  = regexp.MustCompile(`[^\pL\pN]+`)
	layout    = regexp.MustCompile(`(?i)\[?\b[hdmy]{1,4}\]?([:/.-][hdmys]{1,4})+\b`) // such as hh:mm:ss
	zoneName  = regexp.MustCompile(`,? *\(?(?:GMT|UTC) ?[-+]\d[\d:]*\)?`)
	labeled   = regexp.MustCompile(`^(.*?) \(.*LBL: ([^,)]+)\)$`)
	pathMark  = regexp.MustCompile(`[;.\\]`)
	symbols   = strings.NewReplacer("°", " deg ", "º", " deg ", "℉", " degf", "℃", " degc", "₂", "2", `"`, " in ")
)

// splitUnit splits "Wall 1 (°C)" into "wall1" and its unit, which is the zero value when it names none.
func splitUnit(header string) (name string, u unit) {
	if m := labeled.FindStringSubmatch(header); m != nil {
		_, u = splitUnit(m[1])
		return table.Key(m[2]), u
	}
	header = symbols.Replace(layout.ReplaceAllString(zoneName.ReplaceAllString(header, ""), ""))
	words := strings.Fields(strings.ToLower(notAWord.ReplaceAllString(wordStart.ReplaceAllString(header, "$1 $2"), " ")))
	for from := max(0, len(words)-4); from < len(words); from++ {
		if u, ok := units[strings.Join(words[from:], "")]; ok {
			return strings.Join(words[:from], ""), u
		}
	}
	return strings.Join(words, ""), unit{}
}

// roleOf tries a header whole, and then as a path such as "SHED3.Wall1" or "Channel 1;Group 1;Wall 1;°C".
func roleOf(header string, u unit) string {
	name, _ := splitUnit(header)
	if is := guess(name, u); is != "" {
		return is
	}
	for _, part := range slices.Backward(pathMark.Split(header, -1)[1:]) {
		name, _ = splitUnit(part)
		if !slices.Contains([]string{"", "pv", "value", "val"}, name) {
			return guess(name, u)
		}
	}
	return ""
}

// guess is the role that a name usually means. The unit settles the names that are used in two ways.
func guess(name string, u unit) string {
	switch {
	case u.of == duration && ((name == "" && u.name != "ms") || name == "time" || name == "t"):
		return "elapsed"
	case u.of == concentration && name == "":
		return "hc"
	case (u.name == "inH2O" || u.name == "mmH2O") && slices.Contains([]string{"pressure", "shedpressure", "enclosurepressure"}, name):
		return "dp"
	}
	for _, r := range roles {
		if r.names.MatchString(name) && (u.of == "" || u.of == r.of) {
			return r.name
		}
	}
	return ""
}

package configs

import (
	"cmp"
	"maps"
	"slices"

	"sheddaq/diurnal"
	"sheddaq/instruments"
)

// Cell is a cell file.
type Cell struct {
	// File is where it was read from.
	File string
	// Warnings name the settings that have no effect, each with its line.
	Warnings []string
	// AccuracyStated lists the keys of Accuracy that the file gives.
	AccuracyStated []string
	// Fingerprints holds a short hash of each top-level section of the file.
	Fingerprints map[string]string
	// Sources holds the text that it was read from.
	Sources Sources
	// Mistake says what is wrong with the file now. It is set only if these are the cell's last good settings.
	Mistake string

	Name string `yaml:"name"`
	// Simulated labels every run of the cell. Such runs never count toward a real cell's calibration status.
	Simulated bool                                `yaml:"simulated"`
	Enclosure Enclosure                           `yaml:"enclosure"`
	Links     map[string]instruments.LinkConfig   `yaml:"links"`
	Devices   map[string]instruments.DeviceConfig `yaml:"devices"`
	Channels  map[Role]Channel                    `yaml:"channels"`

	FID       FID              `yaml:"fid"`
	Propane   Propane          `yaml:"propane"`
	Control   Control          `yaml:"control"`
	Safety    Safety           `yaml:"safety"`
	Accuracy  diurnal.Accuracy `yaml:"accuracy"`
	Procedure Procedure        `yaml:"procedure"`
	// ChecksPassed holds the dates of checks that passed before shed ran the cell.
	ChecksPassed map[diurnal.Kind][]Date `yaml:"checks_passed"`
	Notify       Notify                  `yaml:"notify"`
}

// Enclosure is the sealed housing.
type Enclosure struct {
	Kind      diurnal.EnclosureKind `yaml:"kind"`
	VolumeFt3 Volumes               `yaml:"volume_ft3"`
	InletPPMC *diurnal.PPMC         `yaml:"inlet_ppmc"`
	// VolumeMethod says how the volumes were determined, for the report.
	VolumeMethod string `yaml:"volume_method"`
}

// Volumes is the latched volume at each temperature. One number stands for all temperatures.
type Volumes map[diurnal.Fahrenheit]diurnal.CubicFeet

func (v *Volumes) setShort(text string) error {
	volume, err := parseFloat(text)
	*v = Volumes{84: diurnal.CubicFeet(volume)} // TP-902 5.1 states the nominal volume at 84 °F
	return err
}

// Record is the enclosure as a run stores it.
func (e Enclosure) Record() diurnal.Enclosure {
	out := diurnal.Enclosure{Kind: e.Kind, InletPPMC: e.InletPPMC, VolumeMethod: e.VolumeMethod}
	for _, temp := range slices.Sorted(maps.Keys(e.VolumeFt3)) {
		out.Volumes = append(out.Volumes, diurnal.LatchStop{TempF: temp, VolumeFt3: e.VolumeFt3[temp]})
	}
	return out
}

// Propane is the calibration of a critical flow orifice.
type Propane struct {
	GPerMin float64 `yaml:"orifice_g_per_min"`
	// AtPSIA and AtF are the upstream conditions of that calibration. If they are given, each check asks for the present
	// ones.
	AtPSIA float64            `yaml:"at_psia"`
	AtF    diurnal.Fahrenheit `yaml:"at_f"`
	// SystemChecks, if false, turns off automatic system checks with the valve. A test can still ask for them.
	SystemChecks *bool `yaml:"system_checks" json:",omitempty"`
}

// MakesSystemChecks reports whether a cell with a propane valve makes system checks automatically.
func (p Propane) MakesSystemChecks() bool { return p.SystemChecks == nil || *p.SystemChecks }

// Procedure replaces numbers of TP-902, for a lab that works to a later edition.
type Procedure struct {
	Edition string                     `yaml:"edition"`
	Numbers map[diurnal.RuleID]float64 `yaml:"numbers"`
}

// Rules is the procedure with the cell's numbers in it.
func (p Procedure) Rules() diurnal.Procedure {
	rules := diurnal.TP902()
	rules.Edition = cmp.Or(p.Edition, rules.Edition)
	for id, value := range p.Numbers {
		_ = rules.Set(id, value) // checkCell has already refused any bad number
	}
	return rules
}

func defaultCell(file string) *Cell {
	return &Cell{
		File:     file,
		FID:      defaultFID(),
		Control:  defaultControl(),
		Safety:   defaultSafety(),
		Accuracy: diurnal.TypicalAccuracy(),
	}
}

// DevicesOn lists the devices of one link.
func (c *Cell) DevicesOn(link string) map[string]instruments.DeviceConfig {
	devices := maps.Clone(c.Devices)
	maps.DeleteFunc(devices, func(_ string, d instruments.DeviceConfig) bool { return d.Link != link })
	return devices
}

// LinkNames lists the links in order.
func (c *Cell) LinkNames() []string { return slices.Sorted(maps.Keys(c.Links)) }

// PointsInUse lists, by device, the points that the channels name.
func (c *Cell) PointsInUse() map[string][]string {
	points := map[string][]string{}
	for _, ch := range c.Channels {
		device, point := ch.Source()
		points[device] = append(points[device], point)
	}
	return points
}

// WritePolicy returns the write policy of an output's point.
func (c *Cell) WritePolicy(role Role) instruments.WritePolicy {
	device, point := c.Channels[role].Source()
	return c.Devices[device].Points[point].Write
}

// Has reports whether the cell has a channel in a role.
func (c *Cell) Has(role Role) bool {
	_, ok := c.Channels[role]
	return ok
}

// Trips reports whether the daemon acts on the channel in a role, such as [LEL] or [EmergencyStop]. It is false for a
// lab's own channel that has the same name and another unit, which is only recorded.
func (c *Cell) Trips(role Role) bool {
	ch, ok := c.Channels[role]
	return ok && !ch.own
}

// OnlyWeighs reports whether a device is the balance and nothing else, and so may be switched off.
func (c *Cell) OnlyWeighs(device string) bool {
	source, _ := c.Channels[Balance].Source()
	return c.Trips(Balance) && source == device && len(c.PointsInUse()[device]) == 1
}

// Analyzer is the name of the AK device that gives the concentration. It is empty for an analog FID.
func (c *Cell) Analyzer() string {
	if device, _ := c.Channels[HC].Source(); c.Devices[device].Protocol == instruments.AK {
		return device
	}
	return ""
}

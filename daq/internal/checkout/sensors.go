package checkout

import (
	"math"
	"strings"
	"time"

	"sheddaq/configs"
	"sheddaq/daq/internal/script"
)

func (c *Checkout) readSensors() {
	lacking := func() (roles []configs.Role) {
		for _, ch := range c.seen.Channels {
			if !ch.Reading.Good() && ch.Role != configs.Balance {
				roles = append(roles, ch.Role)
			}
		}
		return roles
	}
	c.within(time.Minute, func() bool { return len(lacking()) == 0 })
	for _, ch := range c.seen.Channels {
		switch {
		case ch.Reading.Good() && !ch.Role.Output() && ch.Unit != "":
			c.pass(ch.Role, "%s reads %.5g %s", ch.Point, ch.Reading.Value, strings.Replace(string(ch.Unit), "deg", "°", 1))
		case ch.Reading.Good():
		case ch.Role == configs.Balance:
			c.skip(string(ch.Role), "it has no value: "+ch.Reading.Reason)
		case len(lacking()) == 2 && !ch.Device.Silent:
			c.fail(ch.Role, "it has no value: %s. If %s and %s are swapped, neither would", ch.Reading.Reason, lacking()[0], lacking()[1])
		default:
			c.fail(ch.Role, "it has no value: %s", ch.Reading.Reason)
		}
	}
}

// switchPatience is how long a switch or a relay may take to read back.
const switchPatience = 20 * time.Second

func (c *Checkout) doorShows(open bool) bool {
	return c.seen.Has(configs.Door) && c.within(switchPatience, func() bool { return c.seen.Is(configs.Door, open) })
}

func (c *Checkout) openDoor() {
	p := Prompt{Name: "checkout_open", Text: "Take everything out of the enclosure, and leave its door open."}
	if c.seen.Has(configs.PropaneValve) {
		p.Text += " Close the propane cylinder's own valve: if two relays are swapped, any of them may work the propane."
		p.Fields = []script.Field{script.Tick("propane", "The cylinder is closed, and shed may open the propane valve")}
	}
	c.mayOpenPropane = c.ask(p)["propane"] == 1
	if c.doorShows(true) || !c.seen.Good(configs.Door) {
		return
	}
	c.askToClose()
	if c.doorShows(true) {
		c.fail(configs.Door, "it is inverted: it reads open when the door is closed. Change `invert` on its point")
	} else {
		c.fail(configs.Door, "it reads closed whether the door is open or not. Check the switch and its point")
	}
}

func (c *Checkout) askToClose() {
	c.ask(Prompt{Name: "checkout_close", Text: "Close the enclosure's door."})
}

func (c *Checkout) closeDoor() {
	c.askToClose()
	switch {
	case !c.seen.Has(configs.Door):
	case c.doorShows(false):
		c.pass(configs.Door, "its switch follows the door")
	default:
		c.fail(configs.Door, "it reads open whether the door is open or not. Check the switch and its point")
	}
}

func distance(a, b float64) float64 { return math.Abs(a - b) }

package simulators

import (
	"bytes"
	"fmt"
	"math"
	"strings"

	"sheddaq/simulators/internal/ascii"
)

// newPTB330 is a Vaisala PTB330 as it is shipped: echo on, a prompt, and a format that prints three values.
func (c *Cell) newPTB330() func(replies, received []byte) []byte {
	var in ascii.Inbox
	formatted := false
	answer := func(reply []byte, command string) []byte {
		hPa := shownIn("hPa", c.read(baro))
		switch word, _, _ := strings.Cut(strings.ToUpper(strings.TrimSpace(command)), " "); {
		case word == "" || word == "S":
			return reply
		case word == "FORM":
			formatted = !strings.HasSuffix(command, "/")
			return append(reply, "OK\r\n"...)
		case word != "SEND":
			return append(reply, "Unknown command\r\n"...)
		case math.IsNaN(hPa):
			return append(reply, "****.** hPa\r\n"...)
		case formatted:
			return fmt.Appendf(reply, "%7.2f hPa\r\n", hPa)
		}
		return fmt.Appendf(reply, "%7.2f %7.2f %7.2f\r\n", hPa, hPa, hPa+1.2)
	}
	return func(replies, received []byte) []byte {
		return in.Commands(replies, received, '\r', func(replies, command []byte) []byte {
			echoed := append(append(replies, command...), "\r\n"...)
			return append(answer(echoed, string(command)), '>')
		})
	}
}

// setra470 answers the letter P, and ignores the rest.
func (c *Cell) setra470(replies, received []byte) []byte {
	for range bytes.Count(received, []byte("P")) {
		if inHg := shownIn("inHg", c.read(baro)); math.IsNaN(inHg) {
			replies = append(replies, "UNABLE\r\n"...)
		} else {
			replies = append(ascii.AppendSigned(append(replies, "  "...), inHg, 8, 4), " in Hg   A OK\r\n"...)
		}
	}
	return replies
}

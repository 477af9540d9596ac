// Package envfile reads a file as systemd's EnvironmentFile= does, by systemd.exec(5). The libraries for .env files
// expand $NAME and cut at #, and so would change a password that the service reads whole.
package envfile

import (
	"regexp"
	"strings"
)

var validName = regexp.MustCompile(`^[A-Za-z_]\w*$`)

const blanks = " \t\r"

// Parse returns the variables. Like systemd, it skips any line that sets none.
func Parse(text string) map[string]string {
	variables := map[string]string{}
	for text = strings.TrimLeft(text, blanks+"\n"); text != ""; text = strings.TrimLeft(text, blanks+"\n") {
		line, nextLine, _ := strings.Cut(text, "\n")
		name, _, assigns := strings.Cut(line, "=")
		if !assigns || line[0] == '#' || line[0] == ';' {
			text = nextLine
			continue
		}
		var v string
		v, text = value(text[len(name)+1:])
		name = strings.TrimRight(name, blanks)
		if validName.MatchString(name) {
			variables[name] = v
		}
	}
	return variables
}

// value reads a variable's value: any number of quoted parts, and then the rest of the line.
func value(text string) (v, rest string) {
	for {
		var part string
		text = strings.TrimLeft(text, blanks)
		switch {
		case strings.HasPrefix(text, "'"):
			part, text, _ = strings.Cut(text[1:], "'")
		case strings.HasPrefix(text, `"`):
			part, text = doubleQuoted(text[1:])
		default:
			part, text = unquoted(text)
			return v + part, text
		}
		v += part
	}
}

func doubleQuoted(text string) (v, rest string) {
	var b []byte
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			return string(b), text[i+1:]
		case c != '\\' || i+1 == len(text) || !strings.Contains("\"\\`$\n", text[i+1:i+2]):
			b = append(b, c)
		case text[i+1] == '\n':
			i++
		default:
			i++
			b = append(b, text[i])
		}
	}
	return string(b), ""
}

func unquoted(text string) (v, rest string) {
	var b []byte
	i, kept := 0, 0 // kept leaves out blanks at the end, unless they were escaped
	for ; i < len(text) && text[i] != '\n'; i++ {
		escaped := text[i] == '\\'
		if escaped {
			i++
			if i == len(text) {
				break
			}
		}
		if text[i] == '\n' {
			continue
		}
		b = append(b, text[i])
		if escaped || !strings.Contains(blanks, text[i:i+1]) {
			kept = len(b)
		}
	}
	return string(b[:kept]), text[i:]
}

package diurnal

import (
	_ "embed"
	"fmt"
	"maps"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

//go:embed names.tsv
var namesText string

var names = sync.OnceValue(func() map[string]string {
	all := map[string]string{}
	for line := range strings.Lines(namesText) {
		if word, name, ok := strings.Cut(strings.TrimSpace(line), "\t"); ok {
			all[word] = name
		}
	}
	return all
})

// Names is the one table of what a technician calls each check, phase, reading, channel, entry, prompt and alarm.
// An id that ends in * stands for every id that begins that way. A * in its name stands for the name of the rest.
func Names() map[string]string { return maps.Clone(names()) }

func lookUp(word string) (string, bool) {
	if name, ok := names()[word]; ok {
		return name, true
	}
	if i := strings.IndexAny(word, "_."); i > 0 {
		for _, cut := range []int{strings.IndexByte(word, '.'), i} {
			if name, ok := names()[word[:cut+1]+"*"]; ok {
				return strings.Replace(name, "*", Name(word[cut+1:]), 1), true
			}
		}
	}
	return "", false
}

// Name is what a technician calls one of the program's ids. An id that the lab made up only loses its underscores.
func Name[T ~string](word T) string {
	if name, ok := lookUp(string(word)); ok || word == "" {
		return name
	}
	return strings.ToUpper(string(word[:1])) + strings.ReplaceAll(string(word[1:]), "_", " ")
}

var programWord = regexp.MustCompile("[`.\\w]*(?:_|deg[FC])[`\\w]*")

// Plain replaces the program's ids in a message with their names. A setting's key is left as it must be typed.
func Plain(sentence string) string {
	return programWord.ReplaceAllStringFunc(sentence, func(word string) string {
		name, ok := lookUp(word)
		if !ok {
			return word
		} else if strings.HasPrefix(name, "FID") || strings.HasPrefix(name, "°") {
			return name
		}
		return strings.ToLower(name[:1]) + name[1:]
	})
}

var fahrenheit = regexp.MustCompile(`(by |within |± ?)?([-+−]?)(\d+(?:\.\d+)?) °F( (?:from|off|apart|above|below|over|under|too|an? )\b)?`)

// InCelsius converts each temperature in a sentence of the program's. A difference is known by its sign, by the
// words around it, or by being less than any temperature in a cell.
func InCelsius(sentence string) string {
	return fahrenheit.ReplaceAllStringFunc(sentence, func(match string) string {
		m := fahrenheit.FindStringSubmatch(match)
		f, _ := strconv.ParseFloat(m[3], 64)
		if isTemperature := m[1]+m[2]+m[4] == "" && f >= 20; isTemperature {
			f -= 32
		}
		return fmt.Sprintf("%s%s%.1f °C%s", m[1], m[2], f/1.8, m[4])
	})
}

package document

import (
	"cmp"
	"fmt"
	"strings"
	"unicode/utf16"

	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

func (p *pdf) inOwnFont(r rune) bool {
	glyph, err := p.font.GlyphIndex(nil, r)
	return err == nil && glyph != 0 && r <= 0xFFFF
}

// printable spells out each letter that no font has, so that none is dropped.
func (p *pdf) printable(text string, mayBorrow bool) string {
	var out strings.Builder
	for _, r := range oneLine(text) {
		has := p.inOwnFont(r)
		if !has && mayBorrow {
			other, _ := p.fallback.find(r)
			has = other != nil
		}
		if has {
			out.WriteRune(r)
		} else {
			fmt.Fprintf(&out, "[U+%04X]", r)
			p.lacking = true
		}
	}
	return out.String()
}

// pieces yields printable text as runs of the report's own font, and single borrowed letters, each with its width.
func (p *pdf) pieces(text string, yield func(piece string, width float64, other *sfnt.Font, glyph sfnt.GlyphIndex)) {
	for text != "" {
		n := strings.IndexFunc(text, func(r rune) bool { return !p.inOwnFont(r) })
		if n < 0 {
			n = len(text)
		}
		if n > 0 {
			yield(text[:n], p.GetStringWidth(text[:n]), nil, 0)
			text = text[n:]
			continue
		}
		letter := string([]rune(text)[0])
		other, glyph := p.fallback.find([]rune(letter)[0])
		advance, _ := other.GlyphAdvance(nil, glyph, em, font.HintingNone) // it has been loaded once
		size, _ := p.GetFontSize()
		yield(letter, size*float64(advance)/em, other, glyph)
		text = text[len(letter):]
	}
}

func (p *pdf) width(text string) (total float64) {
	p.pieces(text, func(_ string, width float64, _ *sfnt.Font, _ sfnt.GlyphIndex) { total += width })
	return total
}

// wrap breaks text at its spaces, or anywhere in a word that is longer than a line.
func (p *pdf) wrap(text string, room float64) (lines []string) {
	text = p.printable(text, true)
	for {
		used, fits, space := 0.0, len(text), 0
		for i, r := range text {
			if r == ' ' {
				space = i
			}
			used += p.width(string(r))
			if used > room && i > 0 {
				fits = cmp.Or(space, i)
				break
			}
		}
		lines, text = append(lines, text[:fits]), strings.TrimLeft(text[fits:], " ")
		if text == "" {
			return lines
		}
	}
}

// write draws one printable line, from its baseline.
func (p *pdf) write(x, y float64, text string) {
	p.pieces(text, func(piece string, width float64, other *sfnt.Font, glyph sfnt.GlyphIndex) {
		if other == nil {
			p.Text(x, y, piece)
		} else {
			p.outline(x, y, other, glyph)
			p.addSearchableText(x, y, width, piece)
		}
		x += width
	})
}

func (p *pdf) outline(x, y float64, other *sfnt.Font, glyph sfnt.GlyphIndex) {
	size, _ := p.GetFontSize()
	segments, _ := other.LoadGlyph(nil, glyph, em, nil) // it has been loaded once
	var path strings.Builder
	var pen fixed.Point26_6
	to := func(operator string, points ...fixed.Point26_6) {
		for _, pen = range points {
			fmt.Fprintf(&path, "%.2f %.2f ", x+size*float64(pen.X)/em, pageHeight-y-size*float64(pen.Y)/em)
		}
		path.WriteString(operator + " ")
	}
	twoThirds := func(from, toward fixed.Point26_6) fixed.Point26_6 {
		return fixed.Point26_6{X: (from.X + 2*toward.X) / 3, Y: (from.Y + 2*toward.Y) / 3}
	}
	for _, s := range segments {
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			to("m", s.Args[0])
		case sfnt.SegmentOpLineTo:
			to("l", s.Args[0])
		case sfnt.SegmentOpQuadTo:
			to("c", twoThirds(pen, s.Args[0]), twoThirds(s.Args[1], s.Args[0]), s.Args[1])
		case sfnt.SegmentOpCubeTo:
			to("c", s.Args[:]...)
		}
	}
	p.RawWriteStr("q 0 g " + path.String() + "f Q")
}

// addSearchableText puts an invisible letter over an outline, tagged with the real one, so that it can be searched and copied.
func (p *pdf) addSearchableText(x, y, width float64, letter string) {
	units := strings.Trim(fmt.Sprintf("%04X", utf16.Encode([]rune(letter))), "[]")
	p.RawWriteStr(fmt.Sprintf("/Span <</ActualText <FEFF %s>>> BDC q 3 Tr %.1f Tz", units, 100*width/p.GetStringWidth("M")))
	p.Text(x, y, "M")
	p.RawWriteStr("Q EMC")
}

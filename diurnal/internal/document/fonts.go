package document

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"unicode"

	"golang.org/x/image/font/sfnt"
)

// fallbackFonts finds letters in the computer's own fonts. They are drawn as outlines, since the PDF library can embed
// neither a collection nor PostScript outlines, and most Chinese and Japanese fonts are one or the other.
type fallbackFonts struct {
	first  string
	unread []string // nil until the first letter is wanted
	fonts  []*sfnt.Font
	files  []*os.File
}

// standsAlone is false for the scripts whose letters join, or run from the right: drawn singly, they would be wrong.
func standsAlone(r rune) bool {
	return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Bopomofo,
		unicode.Common, unicode.Latin, unicode.Greek, unicode.Cyrillic)
}

// find opens one font after another until it has the letter. The font is nil if none does.
func (b *fallbackFonts) find(r rune) (*sfnt.Font, sfnt.GlyphIndex) {
	if b.unread == nil {
		b.unread = append([]string{b.first}, systemFonts()...)
	}
	for i := 0; standsAlone(r); i++ {
		for i == len(b.fonts) && len(b.unread) > 0 {
			b.open(b.unread[0])
			b.unread = b.unread[1:]
		}
		if i == len(b.fonts) {
			break
		}
		if glyph, err := b.fonts[i].GlyphIndex(nil, r); err == nil && glyph != 0 {
			if _, err := b.fonts[i].LoadGlyph(nil, glyph, em, nil); err == nil {
				return b.fonts[i], glyph
			}
		}
	}
	return nil, 0
}

// em is the size at which outlines are loaded: 1,000 units, in the library's 64ths.
const em = 1000 << 6

// open adds a font file. It ignores a file that is not a font.
func (b *fallbackFonts) open(path string) {
	file, err := os.Open(path)
	if err != nil {
		return
	}
	b.files = append(b.files, file)
	if collection, err := sfnt.ParseCollectionReaderAt(file); err == nil {
		if font, err := collection.Font(0); err == nil {
			b.fonts = append(b.fonts, font)
		}
	}
}

func (b *fallbackFonts) close() {
	for _, file := range b.files {
		_ = file.Close() // it was only read
	}
}

var (
	fontFile  = regexp.MustCompile(`(?i)\.(ttf|ttc|otf|otc)$`)
	eastAsian = regexp.MustCompile(`(?i)SansCJK.*Regular|fallback|wqy|msyh|yugoth|malgun|pingfang|ipa.*g`)
	maxFonts  = 200
)

// systemFonts lists the font files on this computer, East Asian ones first.
func systemFonts() []string {
	home, _ := os.UserHomeDir() // without a home folder, only system fonts are found
	var likely, others []string
	for _, dir := range []string{"/usr/share/fonts", "/usr/local/share/fonts", home + "/.fonts", home + "/.local/share/fonts",
		"/System/Library/Fonts", filepath.Join(os.Getenv("WINDIR"), "/Fonts")} {
		_ = filepath.WalkDir(dir, func(path string, _ fs.DirEntry, _ error) error { // a folder that is not there has none
			if fontFile.MatchString(path) && eastAsian.MatchString(filepath.Base(path)) {
				likely = append(likely, path)
			} else if fontFile.MatchString(path) {
				others = append(others, path)
			}
			return nil
		})
	}
	all := slices.Concat(likely, others)
	return all[:min(len(all), maxFonts)]
}

package document

import (
	"bytes"
	"fmt"
	"image"
	"image/draw"
	_ "image/jpeg" // for a logo
	"image/png"
	"io"
	"slices"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"
)

// US Letter, in points.
const (
	margin     = 48.0
	textWidth  = 612 - 2*margin
	pageHeight = 792
	pageEnd    = pageHeight - 56.0
)

type pdf struct {
	*fpdf.Fpdf
	font     *sfnt.Font
	fallback fallbackFonts
	lacking  bool // some letter is in no font
}

func (d *Document) writePDF(w io.Writer) error {
	font, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		return err
	}
	p := &pdf{Fpdf: fpdf.New("P", "pt", "Letter", ""), font: font, fallback: fallbackFonts{first: d.Font}}
	defer p.fallback.close()
	p.SetCatalogSort(true)                                                     // so that one record always gives the same bytes
	p.AddUTF8FontFromBytes("sans", "", bytes.Clone(liberationsansregular.TTF)) // the library writes into what it is given
	p.AddUTF8FontFromBytes("sans", "B", bytes.Clone(liberationsansbold.TTF))
	p.SetTitle(d.Title, true)
	if !d.Date.IsZero() {
		p.SetCreationDate(d.Date)
		p.SetModificationDate(d.Date)
	}
	p.SetMargins(margin, margin+6, margin)
	p.SetAutoPageBreak(true, pageHeight-pageEnd)
	p.SetCellMargin(0)
	p.AddPage()
	taken, top := 0.0, p.GetY()
	if d.Logo != nil {
		if taken, err = p.logo(d.Logo); err != nil {
			return err
		}
	}
	p.paragraph(d.Title, "B", 16, textWidth-taken)
	if taken > 0 {
		p.SetY(max(p.GetY(), top+42))
	}
	for i, b := range d.Blocks {
		if err := p.block(&b, i); err != nil {
			return err
		}
	}
	p.addMarksAndFooters(d)
	return p.Output(w)
}

// addMarksAndFooters runs last, when the number of pages is known.
func (p *pdf) addMarksAndFooters(d *Document) {
	p.SetAutoPageBreak(false, 0)
	footer := p.printable(d.Footer, true)
	for page := 1; page <= p.PageCount(); page++ {
		p.SetPage(page)
		p.SetFont("sans", "B", 11)
		p.SetFontSize(11) // the library omits a font that it believes is already set
		if d.Mark != "" {
			p.SetFillColor(164, 22, 26)
			p.SetTextColor(255, 255, 255)
			p.SetXY(margin, 24)
			p.CellFormat(textWidth, 20, d.Mark, "", 0, "C", true, 0, "")
		}
		p.SetTextColor(85, 97, 110)
		p.SetFont("sans", "", 7)
		p.write(margin, pageEnd+22, footer)
		p.Text(margin, pageEnd+32, fmt.Sprintf("Page %d of %d", page, p.PageCount()))
		if p.lacking {
			p.Text(margin+60, pageEnd+32, "No font on this computer has some of these letters. "+
				"Each is shown by its Unicode number, as [U+…]; the HTML report has them all.")
		}
	}
}

func (p *pdf) paragraph(text, style string, size, room float64) {
	p.SetFont("sans", style, size)
	p.row([]string{text}, []float64{room + cellGap}, 1.3*size, func() {})
	p.Ln(3)
}

// logo is drawn at the top right of the first page. It returns the width that it takes from the title.
func (p *pdf) logo(picture []byte) (width float64, err error) {
	const tallest, widest = 40, 130
	decoded, _, err := image.Decode(bytes.NewReader(picture))
	var plain bytes.Buffer
	if err == nil { // the library takes neither 16 bits nor interlacing
		flat := image.NewNRGBA(decoded.Bounds())
		draw.Draw(flat, flat.Rect, decoded, flat.Rect.Min, draw.Src)
		err = png.Encode(&plain, flat)
	}
	if err != nil {
		return 0, fmt.Errorf("the logo is not a PNG or JPEG picture: %w", err)
	}
	size := decoded.Bounds().Size()
	width = min(widest, tallest*float64(size.X)/float64(size.Y))
	p.RegisterImageOptionsReader("logo", fpdf.ImageOptions{ImageType: "PNG"}, &plain)
	p.ImageOptions("logo", margin+textWidth-width, p.GetY()-4, width, 0, false, fpdf.ImageOptions{}, 0, "")
	return width + 10, nil
}

// ensureRoom starts a new page if the height does not fit on this one, and reports whether it did.
func (p *pdf) ensureRoom(height float64) bool {
	full := p.GetY()+height > pageEnd
	if full {
		p.AddPage()
	}
	return full
}

func (p *pdf) block(b *Block, n int) error {
	if b.NewPage {
		p.AddPage()
	}
	p.ensureRoom(70 + 44*float64(len(b.Sign)))
	if b.Heading != "" {
		p.Ln(8)
		p.paragraph(b.Heading, "B", 11.5, textWidth)
	}
	if b.Headline != "" {
		p.SetFont("sans", "B", 17)
		p.SetCellMargin(8)
		p.MultiCell(textWidth, 32, p.printable(b.Headline, false), "1", "L", false)
		p.SetCellMargin(0)
		p.Ln(6)
	}
	p.SetFont("sans", "", 9.5)
	for _, f := range b.Facts {
		p.row(f[:], []float64{125, textWidth - 125}, 12.5, func() {})
	}
	if len(b.Rows) > 0 {
		p.table(b)
	}
	if b.Chart != nil {
		if err := p.chart(b.Chart, fmt.Sprint("chart", n)); err != nil {
			return err
		}
	}
	p.Ln(3)
	for _, line := range b.Lines {
		p.paragraph(line, "", 9, textWidth)
	}
	for _, who := range b.Sign {
		p.Ln(30)
		p.SetDrawColor(0, 0, 0)
		p.Line(margin, p.GetY(), margin+0.7*textWidth, p.GetY())
		p.paragraph(who, "", 8, textWidth)
	}
	return p.Error()
}

func (p *pdf) chart(c *Chart, name string) error {
	labeled := *c
	labeled.Names = slices.Clone(c.Names)
	for i := range labeled.Names {
		labeled.Names[i] = p.printable(c.Names[i], false)
	}
	height := c.height(textWidth)
	picture, err := labeled.png(textWidth, height)
	if err != nil {
		return err
	}
	p.ensureRoom(height + 4)
	p.RegisterImageOptionsReader(name, fpdf.ImageOptions{ImageType: "PNG"}, picture)
	p.ImageOptions(name, margin, p.GetY()+4, textWidth, height, false, fpdf.ImageOptions{}, 0, "")
	p.SetY(p.GetY() + height + 4)
	return nil
}

const cellGap = 7

// widths gives each column what it needs, and shares what is left among those that must wrap.
func (p *pdf) widths(b *Block) []float64 {
	widths := make([]float64, len(b.Columns))
	for _, row := range append([][]string{b.Columns}, b.Rows...) {
		for i, cell := range row {
			widths[i] = max(widths[i], p.width(p.printable(cell, true))+cellGap+2)
		}
	}
	left, widest := textWidth, textWidth
	for i, w := range slices.Sorted(slices.Values(widths)) {
		if share := left / float64(len(widths)-i); w > share {
			widest, left = share, 0
			break
		}
		left -= w
	}
	for i := range widths {
		widths[i] = min(widths[i], widest) + left/float64(len(widths))
	}
	return widths
}

func (p *pdf) table(b *Block) {
	p.SetFont("sans", "B", 8)
	widths := p.widths(b)
	rule := func(gray int) {
		p.SetDrawColor(gray, gray, gray)
		p.Line(margin, p.GetY(), margin+textWidth, p.GetY())
		p.Ln(1.5)
	}
	header := func() {
		p.SetFont("sans", "B", 8)
		p.row(b.Columns, widths, 10.5, func() {})
		rule(0)
		p.SetFont("sans", "", 8)
	}
	header()
	for _, row := range b.Rows {
		p.row(row, widths, 10.5, header)
		rule(215)
	}
}

func (p *pdf) row(cells []string, widths []float64, lineHeight float64, onNewPage func()) {
	lines, height := make([][]string, len(cells)), lineHeight
	for i, cell := range cells {
		lines[i] = p.wrap(cell, widths[i]-cellGap)
		height = max(height, lineHeight*float64(len(lines[i])))
	}
	if p.ensureRoom(min(height, 100)) {
		onNewPage()
	}
	for n := 0; float64(n)*lineHeight < height; n++ {
		p.ensureRoom(lineHeight)
		x, y := margin, p.GetY()
		for i, cell := range cells {
			p.SetTextColor(0, 0, 0)
			if alarming(cell) {
				p.SetTextColor(164, 22, 26)
			}
			if n < len(lines[i]) {
				p.write(x, y+0.78*lineHeight, lines[i][n])
			}
			x += widths[i]
		}
		p.SetY(y + lineHeight)
	}
	p.SetTextColor(0, 0, 0)
}

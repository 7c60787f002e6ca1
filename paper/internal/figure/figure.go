// Package figure draws the report's figures with gonum/plot, at the size at which a journal prints them. The same
// data give the same bytes, but for a last digit where a processor fuses multiplications and additions.
// Figures illustrate; no claim rests on one.
package figure

import (
	"bytes"
	"image"
	"regexp"
	"strings"
	"sync"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The widths of one column of a journal's page, and of two.
const (
	columnWidth = 3.3 * vg.Inch
	pageWidth   = 6.4 * vg.Inch
)

// Figure is a drawing that is ready to be encoded.
type Figure struct {
	width, height vg.Length
	draw          func(draw.Canvas)
}

// Wide reports whether the figure needs the full width of a page.
func (f Figure) Wide() bool { return f.width > columnWidth }

func (f Figure) paint(canvas vg.CanvasSizer) {
	const margin = 3
	page := draw.New(canvas)
	page.SetColor(paperWhite)
	page.Fill(page.Path())
	f.draw(draw.Crop(page, margin, -margin, margin, -margin))
}

// SVG returns the figure as an SVG file that needs no font and no other file.
func (f Figure) SVG() ([]byte, error) {
	canvas := vgsvg.New(f.width, f.height)
	f.paint(canvas)
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, err
	}
	// vgsvg labels the PNG images that it embeds as JPEG, and does not stretch them over their rectangles.
	mend := strings.NewReplacer("data:image/jpg;", "data:image/png;", "<image ", `<image preserveAspectRatio="none" `)
	return []byte(mend.Replace(out.String())), nil
}

// PNG returns the figure in pixels, at that many to the inch.
func (f Figure) PNG(dpi int) ([]byte, error) {
	canvas := vgimg.NewWith(vgimg.UseWH(f.width, f.height), vgimg.UseDPI(dpi))
	f.paint(canvas)
	var out bytes.Buffer
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(&out)
	return out.Bytes(), err
}

// uprightPDF makes up for vgpdf, which draws images upside down.
type uprightPDF struct{ *vgpdf.Canvas }

func (c uprightPDF) DrawImage(area vg.Rectangle, img image.Image) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{Y: area.Min.Y + area.Max.Y})
	c.Scale(1, -1)
	c.Canvas.DrawImage(area, img)
}

// sortPDFObjects makes fpdf write images in the order of their widths, not in map order. So the images of one
// figure must differ in width. vgpdf offers no way to set this for one document.
var sortPDFObjects = sync.OnceFunc(func() { fpdf.SetDefaultCatalogSort(true) })

var pdfDate = regexp.MustCompile(`/(Creation|Mod)Date \(D:\d+\)`)

// PDF returns the figure as a PDF file without a date.
func (f Figure) PDF() ([]byte, error) {
	sortPDFObjects()
	canvas := uprightPDF{vgpdf.New(f.width, f.height)}
	f.paint(canvas)
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, err
	}
	// Blanks of the same length keep the file's offsets right.
	return pdfDate.ReplaceAllFunc(out.Bytes(), func(date []byte) []byte { return bytes.Repeat([]byte(" "), len(date)) }), nil
}

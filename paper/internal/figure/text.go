package figure

import (
	"strings"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// outlines draws one line of text as filled paths, so that PDF and SVG look the same in any viewer and may hold any
// character of the font; vgpdf's own text is limited to Windows-1252. In the text, $…$ is italic, ^{…} is raised and
// _{…} is lowered.
type outlines struct{ text.Plain }

var lettering = outlines{text.Plain{Fonts: font.DefaultCache}}

func (outlines) Lines(line string) []string { return []string{line} }

func (o outlines) Box(line string, fnt font.Font) (width, height, depth vg.Length) {
	width = o.trace(nil, line, fnt, vg.Point{})
	extents := o.Extents(fnt)
	if strings.Contains(line, "^{") {
		extents.Ascent += 0.25 * fnt.Size
	}
	return width, extents.Ascent, extents.Descent
}

// Draw puts the baseline where text.Plain does, on which gonum/plot's layout relies.
func (o outlines) Draw(c vg.Canvas, line string, style text.Style, at vg.Point) {
	width, ascent, descent := o.Box(line, style.Font)
	var path vg.Path
	o.trace(&path, line, style.Font, vg.Point{
		X: vg.Length(style.XAlign) * width,
		Y: vg.Length(style.YAlign)*(ascent+descent) - o.Extents(style.Font).Ascent + style.Font.Size,
	})
	if len(path) == 0 {
		return
	}
	c.SetColor(style.Color)
	c.Push()
	defer c.Pop()
	c.Translate(at)
	if style.Rotation != 0 {
		c.Rotate(style.Rotation)
	}
	c.Fill(path)
}

// trace adds the outline of a line that starts at origin to path, unless that is nil, and returns its width.
func (o outlines) trace(path *vg.Path, line string, fnt font.Font, origin vg.Point) vg.Length {
	pen, size := origin, fnt.Size
	for rest := []rune(line); len(rest) > 0; rest = rest[1:] {
		switch r := rest[0]; {
		case r == '$' && fnt.Style == xfont.StyleItalic:
			fnt.Style = xfont.StyleNormal
			pen.X += 0.04 * size
		case r == '$':
			fnt.Style = xfont.StyleItalic
		case strings.ContainsRune("^_", r) && len(rest) > 1 && rest[1] == '{':
			size, pen.Y = 0.72*fnt.Size, origin.Y+0.38*fnt.Size
			if r == '_' {
				pen.Y = origin.Y - 0.16*fnt.Size
			}
			rest = rest[1:]
		case r == '}':
			size, pen.Y = fnt.Size, origin.Y
		default:
			pen.X += traceGlyph(path, o.Fonts.Lookup(fnt, size).Face, r, size, pen)
		}
	}
	return pen.X - origin.X
}

// traceGlyph adds the outline of r to path, unless that is nil, and returns its advance. What the font cannot draw is left out.
func traceGlyph(path *vg.Path, face *sfnt.Font, r rune, size vg.Length, pen vg.Point) vg.Length {
	var buffer sfnt.Buffer
	em := fixed.Int26_6(face.UnitsPerEm())
	scale := size / vg.Length(em)
	index, err := face.GlyphIndex(&buffer, r)
	if err != nil {
		return 0
	}
	advance, err := face.GlyphAdvance(&buffer, index, em, xfont.HintingNone)
	if err != nil {
		return 0
	}
	if path == nil {
		return scale * vg.Length(advance)
	}
	segments, err := face.LoadGlyph(&buffer, index, em, nil)
	if err != nil {
		return 0
	}
	var last vg.Point
	for _, segment := range segments {
		var p [3]vg.Point
		for i, arg := range segment.Args {
			p[i] = vg.Point{X: pen.X + scale*vg.Length(arg.X), Y: pen.Y - scale*vg.Length(arg.Y)}
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
			last = p[0]
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
			last = p[0]
		case sfnt.SegmentOpQuadTo: // as a cubic, since vgpdf only approximates a quadratic
			pull := p[0].Scale(2.0 / 3)
			path.CubeTo(last.Scale(1.0/3).Add(pull), p[1].Scale(1.0/3).Add(pull), p[1])
			last = p[1]
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
			last = p[2]
		}
	}
	return scale * vg.Length(advance)
}

// literal returns a user's name without the characters of the markup, cut to a length that fits an axis.
func literal(name string) string {
	const longest = 32
	runes := []rune(strings.NewReplacer("$", "", "{", "(", "}", ")").Replace(name))
	if len(runes) > longest {
		return string(runes[:longest-1]) + "…"
	}
	return string(runes)
}

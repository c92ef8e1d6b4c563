package plot

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// scriptText draws one line of text with _{subscripts} and ^{superscripts}. All else is literal.
type scriptText struct{ text.Plain }

func scripts() text.Handler { return scriptText{text.Plain{Fonts: font.DefaultCache}} }

var script = regexp.MustCompile(`[_^]\{[^{}]*\}`)

func printable(line string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, line)
}

func (scriptText) Lines(line string) []string { return []string{line} }

// layout visits the pieces of a line with their offsets, and returns its width.
func (h scriptText) layout(line string, f font.Font, visit func(font.Face, vg.Point, string)) (width vg.Length) {
	put := func(piece string, size, rise vg.Length) {
		if face := h.Fonts.Lookup(f, size); piece != "" {
			visit(face, vg.Point{X: width, Y: rise}, piece)
			width += face.Width(piece)
		}
	}
	line, done := printable(line), 0
	for _, span := range script.FindAllStringIndex(line, -1) {
		put(line[done:span[0]], f.Size, 0)
		rise := 0.4 * f.Size
		if line[span[0]] == '_' {
			rise = -0.2 * f.Size
		}
		put(line[span[0]+2:span[1]-1], 0.72*f.Size, rise)
		done = span[1]
	}
	put(line[done:], f.Size, 0)
	return width
}

func (h scriptText) Box(line string, f font.Font) (width, height, depth vg.Length) {
	extents := h.Extents(f)
	return h.layout(line, f, func(font.Face, vg.Point, string) {}), extents.Ascent, extents.Descent
}

func (h scriptText) Draw(c vg.Canvas, line string, style text.Style, at vg.Point) {
	width, height, depth := h.Box(line, style.Font)
	origin := vg.Point{X: vg.Length(style.XAlign) * width, Y: vg.Length(style.YAlign)*(height+depth) + depth/4}
	c.Push()
	defer c.Pop()
	c.Translate(at)
	c.Rotate(style.Rotation)
	c.SetColor(style.Color)
	h.layout(line, style.Font, func(face font.Face, offset vg.Point, piece string) { c.FillString(face, origin.Add(offset), piece) })
}

// outlinedPDF draws text beyond ASCII as outlines, since gonum's PDF fonts have no Greek.
type outlinedPDF struct{ *vgpdf.Canvas }

func (c outlinedPDF) FillString(face font.Face, at vg.Point, line string) {
	if !strings.ContainsFunc(line, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.Canvas.FillString(face, at, line)
		return
	}
	const em = 2048
	var buffer sfnt.Buffer
	for _, r := range line {
		// A letter that the font lacks is glyph 0, an empty box.
		glyph, _ := face.Face.GlyphIndex(&buffer, r)
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, fixed.I(em), nil)
		point := func(p fixed.Point26_6) vg.Point {
			return at.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(face.Font.Size / (64 * em)))
		}
		var path vg.Path
		var pen vg.Point
		for _, s := range segments {
			switch p := point(s.Args[0]); s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(p)
				pen = p
			case sfnt.SegmentOpLineTo:
				path.Line(p)
				pen = p
			default: // TrueType curves are quadratic; PDF's are cubic
				end := point(s.Args[1])
				path.CubeTo(pen.Add(p.Scale(2)).Scale(1.0/3), end.Add(p.Scale(2)).Scale(1.0/3), end)
				pen = end
			}
		}
		if len(path) > 0 {
			c.Fill(path)
		}
		at.X += face.Width(string(r))
	}
}

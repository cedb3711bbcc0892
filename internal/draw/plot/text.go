package plot

import (
	"fmt"
	"image/color"
	"math"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/text/unicode/norm"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

var typeface = sync.OnceValue(func() *opentype.Font {
	parsed, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // the font is part of the program
	}
	return parsed
})

// pen writes plain text of one size.
type pen struct{ size vg.Length }

// Anchors of text along its line.
const (
	flushLeft  = 0.0
	centred    = 0.5
	flushRight = 1.0
)

// capHeight is the height of digits and capitals, as a share of the size.
const capHeight = 0.7

func (p pen) face(scale vg.Length) font.Face {
	return font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: scale * p.size}, Face: typeface()}
}

func (p pen) lineHeight() vg.Length { return 1.25 * p.size }

// run is a stretch of text at one size and height, both as shares of the pen's size.
type run struct {
	text        string
	scale, rise vg.Length
}

// runs splits text for drawing. Superscripts and subscripts are set from the
// plain characters, since the font has only some. What else it lacks is spelt
// by a compatible character, or failing that by its code.
func runs(text string) []run {
	var all []run
	for _, r := range norm.NFC.String(text) {
		next := run{string(r), 1, 0}
		switch {
		case strings.ContainsRune("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", r):
			next = run{norm.NFKC.String(next.text), 0.72, 0.36}
		case r >= '₀' && r <= 'ₜ':
			next = run{norm.NFKC.String(next.text), 0.72, -0.16}
		case unicode.IsSpace(r):
			next.text = " "
		case !inFont(next.text):
			next.text = norm.NFKC.String(next.text)
		}
		if !inFont(next.text) {
			next.text = fmt.Sprintf("[U+%04X]", r)
		}
		if last := len(all) - 1; last >= 0 && all[last].rise == next.rise {
			all[last].text += next.text
		} else {
			all = append(all, next)
		}
	}
	return all
}

func inFont(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool {
		if r >= ' ' && r <= '~' {
			return false
		}
		glyph, err := typeface().GlyphIndex(nil, r)
		return err != nil || glyph == 0 || unicode.IsControl(r)
	})
}

func (p pen) width(text string) (width vg.Length) {
	for _, r := range runs(text) {
		face := p.face(r.scale)
		width += face.Width(r.text)
	}
	return width
}

// write draws text with its baseline through at.
func (p pen) write(c vg.Canvas, at vg.Point, anchor float64, text string, colour color.Color) {
	at.X -= vg.Length(anchor) * p.width(text)
	c.SetColor(colour)
	for _, r := range runs(text) {
		face := p.face(r.scale)
		c.FillString(face, vg.Point{X: at.X, Y: at.Y + r.rise*p.size}, r.text)
		at.X += face.Width(r.text)
	}
}

// writeUp draws text that reads upwards, centred on at.
func (p pen) writeUp(c vg.Canvas, at vg.Point, text string) {
	c.Push()
	defer c.Pop()
	c.Translate(at)
	c.Rotate(math.Pi / 2)
	p.write(c, vg.Point{}, centred, text, color.Black)
}

// shorten cuts text to fit width, and marks the cut.
func (p pen) shorten(text string, width vg.Length) string {
	if p.width(text) <= width {
		return text
	}
	letters := []rune(text)
	letters = letters[:min(len(letters), max(0, int(5*width/p.size)))] // no letter is narrower
	for len(letters) > 0 && p.width(string(letters)+"…") > width {
		letters = letters[:len(letters)-1]
	}
	return string(letters) + "…"
}

// wrap breaks text into lines that fit width, at plain spaces and newlines.
func (p pen) wrap(text string, width vg.Length) []string {
	var lines []string
	for paragraph := range strings.Lines(text) {
		line := ""
		for word := range strings.SplitSeq(strings.TrimSpace(paragraph), " ") {
			if line != "" && p.width(line+" "+word) <= width {
				line += " " + word
				continue
			}
			if line != "" {
				lines = append(lines, line)
			}
			line = p.shorten(word, width)
		}
		lines = append(lines, line)
	}
	return lines
}

package plot

import (
	"fmt"
	"image/color"
	"math"
	"slices"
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

// runOf returns how a letter is drawn, and whether the font can draw it.
// Superscripts and subscripts are set from the plain characters, since the font
// has only some. What else it lacks is spelt by a compatible character.
func runOf(letter rune) (run, bool) {
	r := run{string(letter), 1, 0}
	switch {
	case strings.ContainsRune("⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹", letter):
		r = run{norm.NFKC.String(r.text), 0.72, 0.36}
	case letter >= '₀' && letter <= 'ₜ':
		r = run{norm.NFKC.String(r.text), 0.72, -0.16}
	case unicode.IsSpace(letter):
		r.text = " "
	case !inFont(r.text):
		r.text = norm.NFKC.String(r.text)
	}
	return r, inFont(r.text)
}

// MissingLetters returns the letters, in any text of the figure, that the font
// lacks. Each is drawn as its code.
func (f *Figure) MissingLetters() (missing []rune) {
	texts := append(f.texts(), f.Title, f.Caption)
	for _, p := range f.Panels {
		texts = append(append(texts, p.Title, p.X.Label, p.Y.Label), p.texts()...)
		for _, tick := range slices.Concat(p.X.Ticks, p.Y.Ticks) {
			texts = append(texts, tick.Label)
		}
		for _, marks := range p.Marks {
			texts = append(texts, marks.Labels...)
		}
	}
	for _, letter := range norm.NFC.String(strings.Join(texts, " ")) {
		if _, ok := runOf(letter); !ok && !slices.Contains(missing, letter) {
			missing = append(missing, letter)
		}
	}
	return missing
}

func (k Key) texts() []string {
	texts := []string{k.LegendTitle}
	for _, entry := range k.Legend {
		texts = append(texts, entry.Label)
	}
	if k.Bar != nil {
		texts = append(texts, k.Bar.Label)
	}
	return texts
}

// runs splits text for drawing.
func runs(text string) []run {
	var all []run
	for _, letter := range norm.NFC.String(text) {
		next, ok := runOf(letter)
		if !ok {
			next.text = fmt.Sprintf("[U+%04X]", letter)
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

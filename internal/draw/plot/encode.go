package plot

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"strings"

	"git.sr.ht/~sbinet/gg"
	xdraw "golang.org/x/image/draw"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Formats lists the formats of figures, by their files' extensions.
var Formats = []string{"png", "pdf", "svg"}

// mostDots bounds the memory that drawing a figure takes, at 4 bytes a dot.
const mostDots = 40e6

// Encode writes the figure in one of Formats.
func (f *Figure) Encode(w io.Writer, format string, style Style) error {
	if len(f.Panels) == 0 {
		return errors.New("the figure has no panel")
	}
	style = style.withDefaults()
	l, ok := f.fit(style)
	if !ok {
		return fmt.Errorf("%w: its labels and legend leave no room; make it larger, or its font smaller", ErrSize)
	}
	switch strings.ToLower(format) {
	case "png":
		return l.encodePNG(w, style.DPI)
	case "pdf":
		canvas := newPDFCanvas(l.width, l.height)
		l.draw(canvas, style.DPI)
		return canvas.document.Output(w)
	case "svg":
		return l.encodeSVG(w, style.DPI)
	}
	return fmt.Errorf("%q is no format for a figure; use %s", format, strings.Join(Formats, ", "))
}

func dots(length vg.Length, dpi int) int { return int(math.Round(length.Dots(float64(dpi)))) }

func (l *layout) encodePNG(w io.Writer, dpi int) error {
	size := image.Pt(dots(l.width, dpi), dots(l.height, dpi))
	if float64(size.X)*float64(size.Y) > mostDots {
		return fmt.Errorf("%w: %dx%d dots are more than %.0f million; lower the resolution", ErrSize, size.X, size.Y, mostDots/1e6)
	}
	page := image.NewRGBA(image.Rectangle{Max: size})
	context := gg.NewContextForRGBA(page)
	context.SetLineCapButt()
	context.InvertY()
	l.draw(crispCanvas{vgimg.NewWith(vgimg.UseImageWithContext(page, context), vgimg.UseDPI(dpi)), page, dpi}, dpi)

	encoder := newPNGEncoder(w, size, nil, dpi)
	row := make([]byte, 3*size.X)
	for y := range size.Y {
		for x, from := 0, page.Pix[y*page.Stride:]; x < size.X; x++ {
			row[3*x], row[3*x+1], row[3*x+2] = from[4*x], from[4*x+1], from[4*x+2]
		}
		encoder.writeRGB(row)
	}
	return encoder.Close()
}

// crispCanvas scales rasters without smoothing, which would blend the colours
// of two periods into that of a third.
type crispCanvas struct {
	*vgimg.Canvas
	page *image.RGBA
	dpi  int
}

func (c crispCanvas) DrawImage(r vg.Rectangle, raster image.Image) {
	height := c.page.Rect.Dy()
	to := image.Rect(dots(r.Min.X, c.dpi), height-dots(r.Max.Y, c.dpi), dots(r.Max.X, c.dpi), height-dots(r.Min.Y, c.dpi))
	op := xdraw.Over
	if pixels, ok := raster.(*image.RGBA); ok && pixels.Opaque() {
		op = xdraw.Src // the same, and much quicker
	}
	xdraw.NearestNeighbor.Scale(c.page, to, raster, raster.Bounds(), op, nil)
}

// svgRepairs amends what vgsvg writes: the rasters' media type and smoothing,
// and fonts of the same widths for systems without ours. Text cannot match,
// since its quotes and brackets are escaped.
var svgRepairs = strings.NewReplacer(
	`"data:image/jpg;`, `"data:image/png;`,
	`<image `, `<image preserveAspectRatio="none" image-rendering="optimizeSpeed" style="image-rendering:pixelated" `,
	`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
	`<text `, `<text xml:space="preserve" `,
)

func (l *layout) encodeSVG(w io.Writer, dpi int) error {
	canvas := vgsvg.New(l.width, l.height)
	l.draw(canvas, dpi)
	var text bytes.Buffer
	if _, err := canvas.WriteTo(&text); err != nil {
		return err
	}
	_, err := svgRepairs.WriteString(w, text.String())
	return err
}

package plot

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strconv"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas is a vg.Canvas for PDF. It stands in for vgpdf, whose fonts have
// only the letters of Windows-1252, and so no Greek.
type pdfCanvas struct {
	document *fpdf.Fpdf
	height   float64 // fpdf counts y downwards
	images   int
	opacity  uint8
}

const pdfFont = "LiberationSans"

func newPDFCanvas(width, height vg.Length) *pdfCanvas {
	document := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	document.SetProducer("dynatlas", false)
	document.SetAutoPageBreak(false, 0)
	// fpdf writes into the font's bytes while it makes a subset.
	document.AddUTF8FontFromBytes(pdfFont, "", slices.Clone(liberationsansregular.TTF))
	document.AddPage()
	document.SetLineJoinStyle("round")
	document.SetLineCapStyle("butt")
	return &pdfCanvas{document: document, height: height.Points(), opacity: 255}
}

func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.document.SetLineWidth(width.Points()) }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	lengths := make([]float64, len(pattern))
	for i, length := range pattern {
		lengths[i] = length.Points()
	}
	c.document.SetDashPattern(lengths, offset.Points())
}

func (c *pdfCanvas) SetColor(colour color.Color) {
	n := color.NRGBAModel.Convert(orBlack(colour)).(color.NRGBA)
	r, g, b := int(n.R), int(n.G), int(n.B)
	c.document.SetDrawColor(r, g, b)
	c.document.SetFillColor(r, g, b)
	c.document.SetTextColor(r, g, b)
	if n.A != c.opacity {
		c.opacity = n.A
		c.document.SetAlpha(float64(n.A)/255, "Normal")
	}
}

func (c *pdfCanvas) Rotate(angle float64) {
	sin, cos := math.Sincos(angle)
	c.document.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c *pdfCanvas) Translate(by vg.Point) {
	c.document.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (c *pdfCanvas) Scale(x, y float64) { c.document.Transform(fpdf.TransformMatrix{A: x, D: y}) }

func (c *pdfCanvas) Push() { c.document.TransformBegin() }
func (c *pdfCanvas) Pop()  { c.document.TransformEnd() }

func (c *pdfCanvas) Stroke(path vg.Path) { c.paint(path, "S") }
func (c *pdfCanvas) Fill(path vg.Path)   { c.paint(path, "f") }

// paint takes paths of lines and cubics, which are all that this package makes.
func (c *pdfCanvas) paint(path vg.Path, operator string) {
	var text bytes.Buffer
	for _, part := range path {
		for _, control := range part.Control {
			fmt.Fprintf(&text, "%.2f %.2f ", control.X, control.Y)
		}
		switch part.Type {
		case vg.MoveComp:
			fmt.Fprintf(&text, "%.2f %.2f m ", part.Pos.X, part.Pos.Y)
		case vg.LineComp:
			fmt.Fprintf(&text, "%.2f %.2f l ", part.Pos.X, part.Pos.Y)
		case vg.CurveComp:
			fmt.Fprintf(&text, "%.2f %.2f c ", part.Pos.X, part.Pos.Y)
		case vg.CloseComp:
			text.WriteString("h ")
		}
	}
	c.document.RawWriteStr(text.String() + operator)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.document.SetFont(pdfFont, "", face.Font.Size.Points())
	c.document.SetFontSize(face.Font.Size.Points()) // always written, as Pop may have undone it
	c.document.Text(at.X.Points(), c.height-at.Y.Points(), text)
}

func (c *pdfCanvas) DrawImage(r vg.Rectangle, raster image.Image) {
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, raster); err != nil {
		c.document.SetError(err)
		return
	}
	c.images++
	name, options := strconv.Itoa(c.images), fpdf.ImageOptions{ImageType: "png"}
	c.document.RegisterImageOptionsReader(name, options, &encoded)
	c.SetColor(color.Black) // opaque
	c.document.ImageOptions(name, r.Min.X.Points(), c.height-r.Max.Y.Points(), r.Size().X.Points(), r.Size().Y.Points(), false, options, 0, "")
}

package plot

import (
	"cmp"
	"errors"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// ErrSize is wrapped by the error for a Style in which a figure cannot be drawn.
var ErrSize = errors.New("the figure cannot have that size")

// layout places the parts of a figure. Until it is drawn, y counts downwards.
type layout struct {
	width, height vg.Length
	text          pen
	title         []string
	caption       []string
	cells         []cell
	key           keyLayout
	keyCorner     vg.Point
	frames        vg.Length // the sum of the heights of the rows' frames
}

type cell struct {
	Panel
	corner, size vg.Point // of the frame; the corner is its top left
	x, y         ruler
	key          keyLayout
}

func (l *layout) margin() vg.Length { return 0.7 * l.text.size }
func (l *layout) keyGap() vg.Length { return 1.2 * l.text.size }
func (l *layout) titlePen() pen     { return pen{1.25 * l.text.size} }
func (l *layout) captionPen() pen   { return pen{0.88 * l.text.size} }

// fit finds the size of the frames that gives the figure the style's size. The
// room that ticks, keys and caption take depends on it, so this iterates.
func (f *Figure) fit(style Style) (*layout, bool) {
	frame, stretch := cmp.Or(f.FrameWidth, DefaultFrame), vg.Length(1)
	const rounds, tolerance = 12, 0.01
	for round := 0; ; round++ {
		l := f.arrange(frame, stretch, style)
		var spareWidth, spareHeight vg.Length
		if style.Width > 0 {
			spareWidth = style.Width - l.width
		}
		if style.Height > 0 {
			spareHeight = style.Height - l.height
		}
		// A key can flip between two shapes for ever. Then settle for one that fits.
		fits := min(spareWidth, spareHeight) > -tolerance
		if fits && (max(spareWidth, spareHeight) < tolerance || round >= rounds) {
			l.width, l.height = l.width+spareWidth, l.height+spareHeight
			return l, true
		}
		if round >= rounds {
			spareWidth, spareHeight = min(spareWidth, 0), min(spareHeight, 0)
		}
		growth := 1 + spareHeight/l.frames
		if style.Width == 0 {
			frame *= growth
		} else if next := frame + spareWidth/vg.Length(f.columns()); style.Height == 0 {
			frame = next
		} else {
			frame, stretch = next, stretch*growth*frame/next
		}
		if frame < 3*style.FontSize || growth <= 0 || round == 2*rounds {
			return nil, false
		}
	}
}

func (f *Figure) columns() int { return max(1, min(f.Columns, len(f.Panels))) }

// arrange lays the figure out around frames of that width, whose heights are
// stretched by a factor.
func (f *Figure) arrange(frame, stretch vg.Length, style Style) *layout {
	l := &layout{text: pen{style.FontSize}}
	columns := f.columns()
	left, right := make([]vg.Length, columns), make([]vg.Length, columns)
	for i, panel := range f.Panels {
		panel.X, panel.Y = panel.X.widened(), panel.Y.widened()
		c := cell{Panel: panel, size: vg.Point{X: frame, Y: frame * stretch}}
		if panel.Aspect > 0 {
			c.size.Y *= vg.Length(panel.Aspect)
		}
		c.x = newRuler(panel.X, c.size.X, true, !f.SharedX || i+columns >= len(f.Panels), l.text)
		c.y = newRuler(panel.Y, c.size.Y, false, !f.SharedY || i%columns == 0, l.text)
		c.key = panel.arrange(c.size.Y, l.text)
		left[i%columns] = max(left[i%columns], c.y.depth(false), c.x.widest/2)
		right[i%columns] = max(right[i%columns], c.x.widest/2)
		if c.key.width > 0 {
			right[i%columns] = max(right[i%columns], l.keyGap()+c.key.width)
		}
		l.cells = append(l.cells, c)
	}
	for column := range columns {
		if column > 0 {
			l.width += l.text.size // between the labels at the ends of two axes
		}
		for i := column; i < len(l.cells); i += columns {
			l.cells[i].corner.X = max(l.width, l.margin()) + left[column]
		}
		l.width = max(l.width, l.margin()) + left[column] + frame + right[column]
	}

	l.title = l.titlePen().wrap(f.Title, l.width-l.margin())
	l.height = l.margin() + vg.Length(len(l.title))*l.titlePen().lineHeight()
	top, bottom := l.stackRows(columns)
	if l.key = f.Key.arrange(min(bottom-top, 1.3*DefaultFrame), l.text); l.key.width > 0 {
		l.keyCorner = vg.Point{X: l.width + l.keyGap()/2, Y: top}
		l.width, l.height = l.keyCorner.X+l.key.width, max(l.height, top+l.key.height)
	}
	l.caption = l.captionPen().wrap(f.Caption, l.width-l.margin())
	if len(l.caption) > 0 {
		l.height += vg.Length(len(l.caption))*l.captionPen().lineHeight() + 0.4*l.text.size
	}
	l.width, l.height = l.width+l.margin(), l.height+l.margin()
	return l
}

// stackRows sets the cells one row beneath another, and returns the top of the
// first frame and the bottom of the last.
func (l *layout) stackRows(columns int) (top, bottom vg.Length) {
	for row := range slices.Chunk(l.cells, columns) {
		above, below, tallest := 0.5*l.text.size, vg.Length(0), vg.Length(0)
		for _, c := range row {
			if c.Title != "" {
				above = 1.6 * l.text.size
			}
			below = max(below, c.size.Y+c.x.depth(true), c.key.height)
			tallest = max(tallest, c.size.Y)
		}
		for i := range row {
			row[i].corner.Y = l.height + above
		}
		bottom = l.height + above + tallest
		l.height += above + below
		l.frames += tallest
	}
	return l.cells[0].corner.Y, bottom
}

// draw paints the figure. Frames start on whole dots, to keep rasters crisp.
func (l *layout) draw(c vg.Canvas, dpi int) {
	dot := vg.Inch / vg.Length(dpi)
	snap := func(v vg.Length) vg.Length { return dot * vg.Length(math.Round(float64(v/dot))) }
	if _, blank := c.(crispCanvas); !blank { // that one begins white
		fillPath(c, vg.Rectangle{Max: vg.Point{X: l.width, Y: l.height}}.Path(), color.White)
	}
	for _, cell := range l.cells {
		corner := vg.Point{X: snap(cell.corner.X), Y: snap(l.height - cell.corner.Y - cell.size.Y)}
		frame := vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: snap(cell.size.X), Y: snap(cell.size.Y)})}
		cell.drawContents(c, frame, l.text)
		cell.x.drawBelow(c, frame)
		cell.y.drawBeside(c, frame, false)
		cell.key.draw(c, vg.Point{X: frame.Max.X + l.keyGap(), Y: frame.Max.Y})
		at := vg.Point{X: frame.Min.X + cell.size.X/2, Y: frame.Max.Y + 0.5*l.text.size}
		l.text.write(c, at, centred, l.text.shorten(cell.Title, cell.size.X), color.Black)
	}
	l.key.draw(c, vg.Point{X: l.keyCorner.X, Y: l.height - l.keyCorner.Y})

	title := l.titlePen()
	last := slices.MaxFunc(l.cells, func(a, b cell) int { return cmp.Compare(a.corner.X, b.corner.X) })
	for i, line := range l.title {
		// Centre it over the frames, as far as the page allows.
		half := title.width(line) / 2
		x := min(max((l.cells[0].corner.X+last.corner.X+last.size.X)/2, l.margin()+half), l.width-l.margin()-half)
		y := l.height - l.margin() - 0.85*title.size - vg.Length(i)*title.lineHeight()
		title.write(c, vg.Point{X: x, Y: y}, centred, line, color.Black)
	}
	caption := l.captionPen()
	for i, line := range l.caption {
		y := l.margin() + 0.2*caption.size + vg.Length(len(l.caption)-1-i)*caption.lineHeight()
		caption.write(c, vg.Point{X: l.margin(), Y: y}, flushLeft, line, color.Gray{50})
	}
}

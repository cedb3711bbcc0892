package plot

import (
	"cmp"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lengths in points.
const (
	frameLine  = 0.5
	usualLine  = 0.9
	usualMark  = 2
	haloWidth  = 0.45
	tickLength = 3
	tickGap    = 2 // between a tick and its label
)

func orBlack(c color.Color) color.Color { return cmp.Or[color.Color](c, color.Black) }

// haloColour returns whichever of black and white stands out against c.
func haloColour(c color.Color) color.Color {
	if color.GrayModel.Convert(orBlack(c)).(color.Gray).Y > 160 {
		return color.Black
	}
	return color.White
}

func strokeSegment(c vg.Canvas, x0, y0, x1, y1 vg.Length) {
	(&draw.Canvas{Canvas: c}).StrokeLine2(draw.LineStyle{Color: color.Black, Width: frameLine}, x0, y0, x1, y1)
}

func strokePath(c vg.Canvas, path vg.Path, colour color.Color, width vg.Length) {
	(&draw.Canvas{Canvas: c}).SetLineStyle(draw.LineStyle{Color: colour, Width: width})
	c.Stroke(path)
}

func fillPath(c vg.Canvas, path vg.Path, colour color.Color) {
	c.SetColor(colour)
	c.Fill(path)
}

func polygon(corners ...vg.Point) vg.Path {
	var path vg.Path
	path.Move(corners[0])
	for _, corner := range corners[1:] {
		path.Line(corner)
	}
	path.Close()
	return path
}

// along returns the place of a value on an axis that runs from lo to hi.
func along(a Axis, value float64, lo, hi vg.Length) vg.Length {
	// Far points are drawn in, so that clipping a line to them cannot overflow.
	const far = 1e9
	return lo + (hi-lo)*vg.Length(min(max(a.fraction(value), -far), far))
}

func (p *Panel) place(frame vg.Rectangle, x, y float64) vg.Point {
	return vg.Point{X: along(p.X, x, frame.Min.X, frame.Max.X), Y: along(p.Y, y, frame.Min.Y, frame.Max.Y)}
}

// drawContents draws all that lies within the frame, and the frame.
func (p *Panel) drawContents(c vg.Canvas, frame vg.Rectangle, text pen) {
	clip := &draw.Canvas{Canvas: c, Rectangle: frame}
	if p.Raster != nil && !p.Raster.Bounds().Empty() {
		c.DrawImage(frame, p.Raster)
	}
	for _, b := range p.Boxes {
		clip.FillPolygon(orBlack(b.Colour), clip.ClipPolygonXY([]vg.Point{
			p.place(frame, b.X0, b.Y0), p.place(frame, b.X1, b.Y0), p.place(frame, b.X1, b.Y1), p.place(frame, b.X0, b.Y1),
		}))
	}
	pieces := make([][][]vg.Point, len(p.Lines))
	for i, line := range p.Lines {
		pieces[i] = clip.ClipLinesXY(p.pieces(frame, line)...)
		line.drawHalo(c, pieces[i]...)
	}
	for i, line := range p.Lines {
		line.draw(c, pieces[i]...)
	}
	// The frame lies just outside, so that it hides no pixel of the raster.
	half := vg.Point{X: frameLine / 2, Y: frameLine / 2}
	strokePath(c, vg.Rectangle{Min: frame.Min.Sub(half), Max: frame.Max.Add(half)}.Path(), color.Black, frameLine)
	var labels []vg.Rectangle
	for _, marks := range p.Marks {
		var points []vg.Point
		var names []string
		for i := range min(len(marks.X), len(marks.Y)) {
			if p.X.holds(marks.X[i]) && p.Y.holds(marks.Y[i]) {
				points = append(points, p.place(frame, marks.X[i], marks.Y[i]))
				if i < len(marks.Labels) {
					names = append(names, marks.Labels[i])
				}
			}
		}
		marks.draw(c, points...)
		for i, name := range names {
			labels = marks.drawLabel(c, frame, pen{0.85 * text.size}, points[i], name, labels)
		}
	}
}

// pieces returns the stretches of a line between the points that break it.
func (p *Panel) pieces(frame vg.Rectangle, line Line) [][]vg.Point {
	var all [][]vg.Point
	broken := true
	for i := range min(len(line.X), len(line.Y)) {
		point := p.place(frame, line.X[i], line.Y[i])
		if !isFinite(line.X[i]) || !isFinite(line.Y[i]) || math.IsNaN(float64(point.X+point.Y)) {
			broken = true
			continue
		}
		if broken {
			all, broken = append(all, nil), false
		}
		all[len(all)-1] = append(all[len(all)-1], point)
	}
	return all
}

func (l *Line) width() vg.Length { return cmp.Or(l.Width, usualLine) }

func (l *Line) drawHalo(c vg.Canvas, pieces ...[]vg.Point) {
	if l.Halo {
		(&draw.Canvas{Canvas: c}).StrokeLines(draw.LineStyle{Color: haloColour(l.Colour), Width: l.width() + 2*haloWidth}, pieces...)
	}
}

func (l *Line) draw(c vg.Canvas, pieces ...[]vg.Point) {
	(&draw.Canvas{Canvas: c}).StrokeLines(draw.LineStyle{Color: orBlack(l.Colour), Width: l.width(), Dashes: l.Dashes}, pieces...)
}

func (m *Marks) radius() vg.Length { return cmp.Or(m.Radius, usualMark) }

func (m *Marks) draw(c vg.Canvas, points ...vg.Point) {
	// Of a dense cloud, draw only the points that add ink.
	var paths []vg.Path
	seen, cell := map[[2]int]bool{}, m.radius()/2
	for _, point := range points {
		if key := [2]int{int(point.X / cell), int(point.Y / cell)}; !seen[key] {
			seen[key] = true
			paths = append(paths, m.Shape.path(point, m.radius()))
		}
	}
	stroke := vg.Length(0)
	if m.Shape == Ring || m.Shape == Cross {
		stroke = min(usualLine, m.radius()/2.5)
	}
	for _, path := range paths {
		if m.Halo {
			strokePath(c, path, haloColour(m.Colour), stroke+2*min(haloWidth, m.radius()))
		}
	}
	for _, path := range paths {
		if stroke > 0 {
			strokePath(c, path, orBlack(m.Colour), stroke)
		} else {
			fillPath(c, path, orBlack(m.Colour))
		}
	}
}

func (s Shape) path(centre vg.Point, r vg.Length) vg.Path {
	at := func(x, y vg.Length) vg.Point { return centre.Add(vg.Point{X: x * r, Y: y * r}) }
	var path vg.Path
	switch s {
	case Square:
		return polygon(at(-0.88, -0.88), at(0.88, -0.88), at(0.88, 0.88), at(-0.88, 0.88))
	case Triangle:
		return polygon(at(-1.15, -0.75), at(1.15, -0.75), at(0, 1.25))
	case Diamond:
		return polygon(at(-1.25, 0), at(0, -1.25), at(1.25, 0), at(0, 1.25))
	case Cross:
		path.Move(at(-1, -1))
		path.Line(at(1, 1))
		path.Move(at(-1, 1))
		path.Line(at(1, -1))
	default:
		const k = 0.5523 // 4(√2 - 1)/3 makes a cubic nearly a quarter circle
		path.Move(at(1, 0))
		path.CubeTo(at(1, k), at(k, 1), at(0, 1))
		path.CubeTo(at(-k, 1), at(-1, k), at(-1, 0))
		path.CubeTo(at(-1, -k), at(-k, -1), at(0, -1))
		path.CubeTo(at(k, -1), at(1, -k), at(1, 0))
		path.Close()
	}
	return path
}

// drawLabel writes a label beside a point, on the first side where it is within
// the frame and clear of the labels taken, to which it adds. A label that finds
// no such place is left out.
func (m *Marks) drawLabel(c vg.Canvas, frame vg.Rectangle, text pen, point vg.Point, label string, taken []vg.Rectangle) []vg.Rectangle {
	if label == "" {
		return taken
	}
	const padding = 1
	size, gap := vg.Point{X: text.width(label) + 2*padding, Y: text.size + padding}, m.radius()+1
	corners := []vg.Point{{X: gap, Y: gap / 2}, {X: -gap - size.X, Y: gap / 2}, {X: gap, Y: -gap/2 - size.Y}, {X: -gap - size.X, Y: -gap/2 - size.Y}}
	for _, corner := range corners {
		box := vg.Rectangle{Min: point.Add(corner), Max: point.Add(corner).Add(size)}
		free := box.Min.X >= frame.Min.X && box.Max.X <= frame.Max.X && box.Min.Y >= frame.Min.Y && box.Max.Y <= frame.Max.Y
		for _, other := range taken {
			free = free && (box.Max.X <= other.Min.X || other.Max.X <= box.Min.X || box.Max.Y <= other.Min.Y || other.Max.Y <= box.Min.Y)
		}
		if !free {
			continue
		}
		if m.Halo {
			fillPath(c, box.Path(), color.NRGBA{255, 255, 255, 220})
		}
		text.write(c, box.Min.Add(vg.Point{X: padding, Y: (size.Y - capHeight*text.size) / 2}), flushLeft, label, color.Black)
		return append(taken, box)
	}
	return taken
}

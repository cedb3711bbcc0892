package plot

import (
	"image"
	"image/color"

	"gonum.org/v1/plot/vg"
)

// keyLayout is a Key arranged beside a frame: the bar, and the legend below it.
type keyLayout struct {
	Key
	text          pen
	width, height vg.Length

	barHeight vg.Length
	barRuler  ruler
	legendTop vg.Length // below the key's top
	compact   []Entry
	wide      []Entry
	rows      int       // of compact entries
	column    vg.Length // their width
}

// arrange fits k to a height, in smaller type if that is enough. Failing that,
// the key is taller than asked.
func (k Key) arrange(height vg.Length, text pen) keyLayout {
	for _, scale := range []vg.Length{0.92, 0.85, 0.78, 0.7} {
		if l := k.arrangeWith(height, pen{scale * text.size}, text); l.height <= height+0.01 {
			return l
		}
	}
	return k.arrangeWith(height, pen{0.85 * text.size}, text)
}

func (k Key) arrangeWith(height vg.Length, text, barText pen) keyLayout {
	l := keyLayout{Key: k, text: text}
	for _, entry := range k.Legend {
		entry.Label = text.shorten(entry.Label, 24*text.size)
		if entry.Compact {
			l.compact = append(l.compact, entry)
			l.column = max(l.column, l.indent(entry)+text.width(entry.Label)+0.6*text.size)
		} else {
			l.wide = append(l.wide, entry)
			l.width = max(l.width, l.indent(entry)+text.width(entry.Label))
		}
	}
	l.height = vg.Length(len(l.wide)) * text.lineHeight()
	if k.LegendTitle != "" {
		l.height += text.lineHeight()
		l.width = max(l.width, text.width(k.LegendTitle))
	}
	if n := len(l.compact); n > 0 {
		const mostColumns = 4
		l.height += l.groupGap()
		room := max(1, int((height-l.height)/text.lineHeight()))
		columns := (n + room - 1) / room
		if n > 12 {
			columns = max(columns, 2, int(l.width/l.column))
		}
		columns = min(columns, mostColumns)
		l.rows = (n + columns - 1) / columns
		l.height += vg.Length(l.rows) * text.lineHeight()
		l.width = max(l.width, vg.Length(columns)*l.column)
	}
	if k.Bar != nil {
		if l.height > 0 {
			l.height += text.size
		}
		l.barHeight = max(height-l.height, 8*text.size)
		l.legendTop = l.barHeight + text.size
		l.height += l.barHeight
		l.barRuler = newRuler(Axis{Label: k.Bar.Label, Lo: k.Bar.Lo, Hi: k.Bar.Hi}.widened(), l.barHeight, false, true, barText)
		l.width = max(l.width, l.barWidth()+l.barRuler.depth(false))
	}
	return l
}

func (l *keyLayout) groupGap() vg.Length { return 0.45 * l.text.size }

func (l *keyLayout) barWidth() vg.Length { return 1.3 * l.text.size }

// indent returns the room for an entry's symbol.
func (l *keyLayout) indent(e Entry) vg.Length {
	for _, other := range l.Legend {
		if other.Line != nil && !e.Compact {
			return 2.6 * l.text.size
		}
	}
	return 1.3 * l.text.size
}

func (l *keyLayout) draw(c vg.Canvas, topLeft vg.Point) {
	if l.Bar != nil {
		l.drawBar(c, topLeft)
	}
	at, line := vg.Point{X: topLeft.X, Y: topLeft.Y - l.legendTop - l.text.size/2}, l.text.lineHeight()
	if l.LegendTitle != "" {
		l.drawEntry(c, at, Entry{Label: l.LegendTitle})
		at.Y -= line
	}
	for i, entry := range l.compact {
		l.drawEntry(c, vg.Point{X: at.X + vg.Length(i/l.rows)*l.column, Y: at.Y - vg.Length(i%l.rows)*line}, entry)
	}
	if len(l.compact) > 0 {
		at.Y -= vg.Length(l.rows)*line + l.groupGap()
	}
	for _, entry := range l.wide {
		l.drawEntry(c, at, entry)
		at.Y -= line
	}
}

// drawEntry draws an entry whose left edge has its middle at the given point.
func (l *keyLayout) drawEntry(c vg.Canvas, at vg.Point, e Entry) {
	indent, half := l.indent(e), 0.46*l.text.size
	symbol := indent - 0.38*l.text.size
	centre := vg.Point{X: at.X + symbol/2, Y: at.Y}
	if e.Line == nil && e.Marks == nil && e.Colour == nil {
		indent = 0
	} else if e.Line == nil && e.Colour != nil {
		swatch := vg.Rectangle{Min: vg.Point{X: at.X, Y: at.Y - half}, Max: vg.Point{X: at.X + symbol, Y: at.Y + half}}.Path()
		fillPath(c, swatch, e.Colour)
		strokePath(c, swatch, color.Gray{70}, 0.3)
	}
	if e.Line != nil {
		ends := []vg.Point{at, {X: at.X + symbol, Y: at.Y}}
		e.Line.drawHalo(c, ends)
		e.Line.draw(c, ends)
	}
	if e.Marks != nil {
		marks := *e.Marks
		marks.Radius = min(max(marks.radius(), 1.5), 0.7*half)
		marks.draw(c, centre)
	}
	l.text.write(c, vg.Point{X: at.X + indent, Y: at.Y - capHeight/2*l.text.size}, flushLeft, e.Label, color.Black)
}

func (l *keyLayout) drawBar(c vg.Canvas, topLeft vg.Point) {
	bar, width := l.Bar, l.barWidth()
	frame := vg.Rectangle{Min: vg.Point{X: topLeft.X, Y: topLeft.Y - l.barHeight}, Max: vg.Point{X: topLeft.X + width, Y: topLeft.Y}}
	// An end beyond which values lie is pointed.
	tip := func(beyond bool, edge *vg.Length, inward vg.Length, value float64) {
		if beyond {
			point := vg.Point{X: topLeft.X + width/2, Y: *edge}
			*edge += inward
			path := polygon(vg.Point{X: frame.Min.X, Y: *edge}, point, vg.Point{X: frame.Max.X, Y: *edge})
			fillPath(c, path, bar.Colour(value))
			strokePath(c, path, color.Black, frameLine)
		}
	}
	tip(bar.Below, &frame.Min.Y, 0.8*width, bar.Lo)
	tip(bar.Above, &frame.Max.Y, -0.8*width, bar.Hi)
	const steps = 1024
	scale := Bar{Lo: l.barRuler.Lo, Hi: l.barRuler.Hi, Colour: bar.Colour}
	colours := image.NewRGBA(image.Rect(0, 0, 1, steps))
	for i, colour := range scale.Colours(steps) {
		colours.SetRGBA(0, steps-1-i, colour)
	}
	c.DrawImage(frame, colours)
	strokePath(c, frame.Path(), color.Black, frameLine)
	l.barRuler.drawBeside(c, frame, true)
}

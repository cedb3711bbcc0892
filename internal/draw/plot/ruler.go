package plot

import (
	"image/color"

	"gonum.org/v1/plot/vg"
)

// ruler is an axis with its ticks chosen for a length.
type ruler struct {
	Axis
	marks    []Tick
	text     pen
	labelled bool      // false where a neighbour's labels serve
	widest   vg.Length // of the ticks' labels
}

// newRuler takes as many ticks as leave room between their labels.
func newRuler(a Axis, length vg.Length, horizontal, labelled bool, text pen) ruler {
	r := ruler{Axis: a, text: text, labelled: labelled}
	for most := min(max(int(length/(2.6*text.size)), 3), 9); most >= 1; most-- {
		r.marks, r.widest = a.ticks(most), 0
		crowded, last, lastWidth := false, vg.Length(-1e9), vg.Length(0)
		for _, tick := range r.marks {
			if tick.Label == "" {
				continue
			}
			at, width := along(a, tick.Value, 0, length), text.width(tick.Label)
			crowded = crowded || max(at-last, last-at) < (width+lastWidth)/2+text.size
			last, lastWidth, r.widest = at, width, max(r.widest, width)
		}
		if !horizontal || !crowded {
			break
		}
	}
	return r
}

// depth returns the room that the ruler needs beside its frame.
func (r ruler) depth(horizontal bool) vg.Length {
	depth := vg.Length(tickLength)
	if !r.labelled {
		return depth
	}
	if horizontal && r.widest > 0 {
		depth += tickGap + r.text.size
	} else if r.widest > 0 {
		depth += tickGap + r.widest
	}
	if r.Label != "" {
		depth += 1.6 * r.text.size
	}
	return depth
}

func (r ruler) title() pen { return pen{1.12 * r.text.size} }

func (t Tick) length() vg.Length {
	if t.Label == "" {
		return tickLength * 0.6
	}
	return tickLength
}

// drawBelow draws the ruler beneath frame.
func (r ruler) drawBelow(c vg.Canvas, frame vg.Rectangle) {
	for _, tick := range r.marks {
		x := along(r.Axis, tick.Value, frame.Min.X, frame.Max.X)
		strokeSegment(c, x, frame.Min.Y, x, frame.Min.Y-tick.length())
		if r.labelled {
			r.text.write(c, vg.Point{X: x, Y: frame.Min.Y - tickLength - tickGap - 0.8*r.text.size}, centred, tick.Label, color.Black)
		}
	}
	if r.labelled {
		at := vg.Point{X: (frame.Min.X + frame.Max.X) / 2, Y: frame.Min.Y - r.depth(true) + 0.4*r.text.size}
		r.title().write(c, at, centred, r.title().shorten(r.Label, frame.Size().X+4*r.text.size), color.Black)
	}
}

// drawBeside draws the ruler to the left of frame, or to its right.
func (r ruler) drawBeside(c vg.Canvas, frame vg.Rectangle, right bool) {
	edge, outward, anchor, baseline := frame.Min.X, vg.Length(-1), flushRight, 0.9*r.text.size
	if right {
		edge, outward, anchor, baseline = frame.Max.X, 1, flushLeft, 0.3*r.text.size
	}
	for _, tick := range r.marks {
		y := along(r.Axis, tick.Value, frame.Min.Y, frame.Max.Y)
		strokeSegment(c, edge, y, edge+outward*tick.length(), y)
		if r.labelled {
			r.text.write(c, vg.Point{X: edge + outward*(tickLength+tickGap), Y: y - capHeight/2*r.text.size}, anchor, tick.Label, color.Black)
		}
	}
	if r.labelled {
		at := vg.Point{X: edge + outward*(r.depth(false)-baseline), Y: (frame.Min.Y + frame.Max.Y) / 2}
		r.title().writeUp(c, at, r.title().shorten(r.Label, frame.Size().Y+2*r.text.size))
	}
}

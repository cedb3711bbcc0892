package figure

import (
	"image"
	"image/color"
	"math"

	"github.com/dynatlas/dynatlas/internal/analysis/diagram"
	"github.com/dynatlas/dynatlas/internal/draw/plot"
)

// density returns, row by row from the top, how much ink each cell of a raster
// gets from one quantity of a pass, from 0 to 1.
//
// A column's points are counted in its cells, and the counts are scaled by their
// mean over the cells that have any. So a thin band and a wide one both show
// their structure, and a cycle is solid.
func density(p diagram.Pass, quantity int, axis plot.Axis, size image.Point, pen int) []float32 {
	const faintest, contrast = 0.1, 0.9
	ink := make([]float32, size.X*size.Y)
	counts := make([]float64, size.Y)
	for x := range size.X {
		clear(counts)
		total, occupied := 0.0, 0.0
		first := x * len(p.Columns) / size.X
		for _, c := range p.Columns[first:max(first+1, (x+1)*len(p.Columns)/size.X)] {
			for _, value := range c.Values[quantity] {
				place := (axis.Hi - value) / (axis.Hi - axis.Lo) * float64(size.Y)
				if !(place >= 0 && place < float64(size.Y)) {
					continue
				}
				row := int(place)
				if c.Period > 0 {
					for y := max(0, row-pen/2); y < min(size.Y, row-pen/2+pen); y++ {
						ink[y*size.X+x] = 1
					}
					continue
				}
				if counts[row] == 0 {
					occupied++
				}
				counts[row]++
				total++
			}
		}
		for y, count := range counts {
			if count > 0 || y > 0 && y+1 < size.Y && counts[y-1] > 0 && counts[y+1] > 0 {
				// Sharing with the neighbours calms the grain, and leaves edges sharp.
				count = (counts[max(0, y-1)] + 2*count + counts[min(size.Y-1, y+1)]) / 4
				shade := faintest + (1-faintest)*(1-math.Exp(-contrast*count*occupied/total))
				ink[y*size.X+x] = max(ink[y*size.X+x], float32(shade))
			}
		}
	}
	return ink
}

// printed lays inks of the given colours on white. They multiply, so none hides another.
func printed(size image.Point, inks [][]float32, colours []color.RGBA) *image.RGBA {
	raster := image.NewRGBA(image.Rectangle{Max: size})
	for cell := range size.X * size.Y {
		light := [4]float32{255, 255, 255, 255}
		for k, ink := range inks {
			for channel, level := range [3]uint8{colours[k].R, colours[k].G, colours[k].B} {
				light[channel] *= 1 - ink[cell]*(1-float32(level)/255)
			}
		}
		for channel, level := range light {
			raster.Pix[4*cell+channel] = uint8(level + 0.5)
		}
	}
	return raster
}

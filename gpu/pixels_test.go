//go:build cgo && !darwin

package gpu

import (
	"math"
	"testing"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/compile/kernel"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

func TestPixelsGetTheHostsBitsFromTheirAxesAlone(t *testing.T) {
	e := openFirst(t)
	axis := func(size int, ratio float64) (values []float64) {
		for i := range size {
			values = append(values, math.Pow(ratio, float64(i)+0.5))
		}
		return values
	}
	plane := orbit.Pixels{{X: axis(150, 0.6), Y: axis(30, 1.1)}, {X: axis(7, 3), Y: axis(30, 0.9)}, {X: axis(150, 1.01), Y: axis(3, 2)}}
	for _, p := range []precision{fp64, fp32} {
		for axes, pixels := range map[int]orbit.Pixels{2: plane, 1: {{X: axis(300, 0.9)}, {X: axis(200, 1.1)}}} {
			b := ir.NewBuilder(p.fp32)
			for range axes {
				b.Input()
			}
			program := b.Link(nil)
			r, err := e.Load(t.Context(), program)
			if err != nil {
				t.Fatal(err)
			}
			defer r.Close()
			from, to := 170, pixels.Count()-5 // within a row
			used := usageOf(e, func() {
				err = r.Each(t.Context(), 1, func(m kernel.Machine, _, _ int) {
					m.BeginPixels(pixels, from, to)
					m.Read(program.Inputs, func(axis int, column []float64) {
						for i, got := range column {
							if want := p.round(pixels.Pick([]int{from + i})[axis][0]); got != want {
								t.Errorf("%s: input %d of pixel %d is %v, want %v", p.name, axis, from+i, got, want)
								return
							}
						}
					})
				})
			})
			if err != nil || used.BytesUp > 8*500 {
				t.Errorf("%s: got %v after %+v, for 500 values at most", p.name, err, used)
			}
		}
	}
}

//go:build cgo && !darwin

package gpu

import (
	"github.com/dynatlas/dynatlas/internal/compile/launch"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/shaders"
)

// BeginPixels uploads only the axes of each tile.
func (m *machine) BeginPixels(pixels orbit.Pixels, from, to int) {
	m.Begin(to-from, nil)
	columns := []int{-1, -1}
	for i, v := range m.layout.Program.Inputs[:min(2, len(m.layout.Program.Inputs))] {
		columns[i] = m.layout.Column[v]
	}
	var values []float64
	for _, span := range pixels.Spans(from, to) {
		values = append(append(values, span.X...), span.Y...)
	}
	data := m.encode(values)
	m.usage.bytesUp.Add(int64(len(data)))
	m.later(func() {
		deleteBuffers(m.axes)
		m.axes = bufferOf(data)
	})
	source, xs := func() string { return shaders.Pixels(m.layout.Program.FP32) }, 0
	for at, span := range pixels.Spans(from, to) {
		width := len(span.X)
		m.later(func() {
			m.bind()
			m.axes.bind(launch.TableBuffer)
		})
		m.assist(source, 0, groupsOf(span.Count), at, span.Count, span.Skip, width, xs, xs+width, columns[0], columns[1])
		xs += width + len(span.Y)
	}
	m.later(func() { m.bound = false })
}

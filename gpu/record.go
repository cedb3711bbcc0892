//go:build cgo && !darwin

package gpu

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
)

// IsRemote makes e a kernel.Remote.
func (*engine) IsRemote() {}

// record is the columns that a machine gathers in its staging buffer, over several passes.
type record struct{ passes, columns, kept int }

func (m *machine) Fill(v ir.Var, value float64) {
	number, offset, bytes := m.encode([]float64{value}), m.columnOffset(v), m.columnBytes()
	layout := uint32(gl.RG_INTEGER)
	if m.layout.Program.FP32 {
		layout = gl.RED_INTEGER
	}
	m.usage.bytesUp.Add(int64(len(number)))
	m.later(func() {
		gl.BindBuffer(gl.COPY_WRITE_BUFFER, uint32(m.columns.buffer))
		gl.ClearBufferSubData(gl.COPY_WRITE_BUFFER, m.numberFormat, offset, bytes, layout, gl.UNSIGNED_INT, gl.Ptr(number))
	})
}

func (m *machine) Copy(to, from ir.Var) {
	offset, source, bytes := m.columnOffset(to), m.columnOffset(from), m.columnBytes()
	m.later(func() { m.columns.copyFrom(offset, m.columns.buffer, source, bytes) })
}

func (m *machine) Record(passes, columns int) {
	m.record = record{passes: passes, columns: columns}
	m.reserveStaging(headerBytes + passes*columns*m.columnBytes())
}

func (m *machine) Keep(columns ...ir.Var) {
	r, bytes := &m.record, m.columnBytes()
	for _, v := range columns {
		pass, turn := r.kept/r.columns, r.kept%r.columns
		offset, source := headerBytes+(turn*r.passes+pass)*bytes, m.columnOffset(v)
		m.later(func() { m.staging.copyFrom(offset, m.columns.buffer, source, bytes) })
		r.kept++
	}
}

func (m *machine) ReadRecord(use func(column func(int) []float64)) {
	bytes := m.record.passes * m.columnBytes()
	m.wait(m.record.columns*bytes, func(data []byte) {
		var wide []float64
		use(func(turn int) []float64 {
			wide = m.decode(wide, data[turn*bytes:][:bytes])
			return wide
		})
	})
	m.record = record{}
}

// Read is a record of one pass.
func (m *machine) Read(outputs []ir.Var, use func(int, []float64)) {
	m.Record(1, len(outputs))
	m.Keep(outputs...)
	m.ReadRecord(func(column func(int) []float64) {
		for i := range outputs {
			use(i, column(i))
		}
	})
}

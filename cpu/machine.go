package cpu

import (
	"github.com/dynatlas/dynatlas/cpu/internal/jit"
	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/compile/kernel"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// machine is one thread's batch. An orbit's columns stay where they are, and
// lists hold its place. A stage copies a frame's worth of orbits in and out.
type machine struct {
	runner  *runner
	count   int
	charged int64
	columns [][]float64 // by ir.Var
	lists   [kernel.Lists]list
	seating seating
	frame   jit.Frame
	width   int // of the frame in the present stage

	done    <-chan struct{}
	stopped bool
	trips   int // round loops since the last look at done
}

func newMachine(r *runner) *machine {
	m := &machine{
		runner:  r,
		columns: make([][]float64, r.program.Vars),
		frame: jit.Frame{
			Slots: jit.Aligned(r.frameSize), Scratch: jit.Aligned(r.scratchSize), Registers: make([]int, r.registers),
		},
	}
	capacity := r.capacity()
	room := jit.Aligned(len(r.columns) * capacity)
	for i, v := range r.columns {
		m.columns[v] = room[i*capacity:][:capacity]
	}
	for i := range m.lists {
		m.lists[i] = newList(capacity)
	}
	return m
}

func (m *machine) Begin(count int, inputs [][]float64) {
	m.count, m.charged = count, 0
	for _, l := range m.lists {
		clear(l)
	}
	m.lists[0].add(0, count)
	for i, column := range inputs {
		copy(m.columns[m.runner.program.Inputs[i]], column)
	}
}

func (m *machine) BeginPixels(pixels orbit.Pixels, from, to int) {
	m.Begin(to-from, nil)
	for axis, v := range m.runner.program.Inputs {
		if column := m.columns[v]; column != nil { // the model may not use it
			pixels.Fill(axis, from, column[:m.count])
		}
	}
}

func (m *machine) MayHold(l kernel.List) bool { return !m.stopped && m.lists[l].count() > 0 }

func (m *machine) Charge(l kernel.List, iterates int) {
	m.charged += int64(m.lists[l].count()) * int64(iterates)
}

func (m *machine) Charged() int64 { return m.charged }

func (m *machine) Read(outputs []ir.Var, use func(int, []float64)) {
	for i := 0; i < len(outputs) && !m.stopped; i++ {
		use(i, m.columns[outputs[i]][:m.count])
	}
}

func (m *machine) Run(source *ir.Stage, from kernel.List, to []kernel.List, args ...int) {
	s := m.runner.stages[source]
	m.width = s.layout.Width
	copy(m.frame.Registers, args)
	for start, end := range m.lists[from].runs() {
		for start < end {
			length := min(end-start, m.width-m.seating.count)
			m.seating.add(start, length)
			if start += length; m.seating.count == m.width {
				m.runFrame(s, to[:source.Routes])
			}
		}
	}
	m.runFrame(s, to[:source.Routes])
	if source.Routes > 0 {
		clear(m.lists[from])
	}
}

// runFrame takes the seated orbits through a stage, and empties the frame.
func (m *machine) runFrame(s *stage, to []kernel.List) {
	defer m.seating.clear()
	if m.frame.Count = m.seating.count; m.frame.Count == 0 || m.stopped {
		return
	}
	for _, t := range s.loads {
		m.seating.gather(m.slot(t.slot), m.columns[t.column])
	}
	m.execute(s.body)
	for _, t := range s.stores {
		m.seating.scatter(m.columns[t.column], m.slot(t.slot))
	}
	if len(to) > 0 && !m.stopped {
		for _, r := range m.seating.runs {
			m.route(r.orbit, m.slot(s.route)[r.lane:][:r.length], to)
		}
	}
}

func (m *machine) slot(slot int) []float64 { return m.frame.Slots[slot*m.width:][:m.frame.Count] }

// route sends on the orbits from first in runs, since neighbours mostly go the same way.
func (m *machine) route(first int, routes []float64, to []kernel.List) {
	for start, end := 0, 0; start < len(routes); start = end {
		route := routes[start]
		for end = start + 1; end < len(routes) && routes[end] == route; {
			end++
		}
		if route > 0 && to[int(route)-1] != kernel.Nowhere {
			m.lists[to[int(route)-1]].add(first+start, first+end)
		}
	}
}

// execute reports whether the guard of the enclosing loop still held for any orbit.
func (m *machine) execute(body []statement) bool {
	for i := range body {
		s := &body[i]
		if s.loop == nil {
			if !(*s.routine).Run(&m.frame, 1) {
				return false
			}
			continue
		}
		if s.loop.While != ir.NoVar {
			clear(m.frame.Slots[s.guard*m.width:][m.frame.Count:m.width])
		}
		if !m.repeat(s) && s.loop.While == ir.NoVar {
			return false
		}
	}
	return true
}

func (m *machine) repeat(s *statement) bool {
	registers := m.frame.Registers
	for i, to := s.loop.From.Eval(registers), s.loop.To.Eval(registers); i < to; i += max(s.stride, 1) {
		registers[s.loop.Counter] = i
		var going bool
		if s.stride > 0 {
			going = (*s.body[0].routine).Run(&m.frame, min(s.stride, to-i))
		} else {
			going = m.execute(s.body)
		}
		if !going || m.cancelled() {
			return false
		}
	}
	return true
}

func (m *machine) cancelled() bool {
	const tripsPerLook = 256
	if m.trips++; m.trips%tripsPerLook == 0 {
		select {
		case <-m.done:
			m.stopped = true
		default:
		}
	}
	return m.stopped
}

//go:build cgo && !darwin

package gpu

import (
	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/compile/kernel"
	"github.com/dynatlas/dynatlas/internal/compile/launch"
)

// dispatchSeconds is what a dispatch aims to stay under. Desktop drivers reset a GPU after about two.
const dispatchSeconds = 0.05

// overhead is about what an orbit's loads, stores and route cost, in operations.
const overhead = 200

// interpretation is about what an instruction of a tape costs, in operations.
const interpretation = 100

func (m *machine) Run(stage *ir.Stage, from kernel.List, to []kernel.List, args ...int) {
	if m.most[from] == 0 {
		return
	}
	if plan := m.layout.Plans[stage]; plan == nil {
		m.runStage(stage, from, to, args)
	} else if m.Count(from) > 0 {
		registers := make([]int, plan.Registers)
		copy(registers, args)
		m.runParts(plan.Parts, from, to, registers)
	}
	if stage.Routes > 0 {
		m.setSize(from, 0)
	}
}

func (m *machine) runParts(parts []ir.Part, from kernel.List, to []kernel.List, registers []int) {
	for _, part := range parts {
		switch {
		case part.Lone != nil:
			for _, args := range m.layout.Calls(part, registers) {
				m.launch(m.interpreter, float64(interpretation*(args[1]-args[0])), from, args)
			}
		case part.Loop != nil:
			m.runLoop(part, from, registers)
		default:
			m.runStage(part.Piece, from, to, registers)
		}
	}
}

func (m *machine) runLoop(part ir.Part, from kernel.List, registers []int) {
	loop, ends := part.Loop, registers[len(registers)-2:]
	for i, end := loop.From.Eval(registers), loop.To.Eval(registers); i < end && m.err == nil; i += max(part.Chunk, 1) {
		if part.Poll != nil && !m.anyLeft(part.Poll, from) {
			return
		}
		if part.Piece == nil {
			registers[loop.Counter] = i
			m.runParts(part.Body, from, nil, registers)
			continue
		}
		ends[0], ends[1] = i, min(i+part.Chunk, end)
		m.runStage(part.Piece, from, nil, registers)
	}
}

func (m *machine) anyLeft(poll *ir.Stage, from kernel.List) bool {
	m.setSize(pollList, 0)
	m.runStage(poll, from, []kernel.List{pollList}, nil)
	return m.Count(pollList) > 0
}

func (m *machine) runStage(stage *ir.Stage, from kernel.List, to []kernel.List, args []int) {
	known := args
	if len(known) == stage.Registers { // a piece gets its own counters too, which say nothing
		known = nil
	}
	m.launch(m.shaders[stage], ir.WorkOf(stage.Body, known).Operations, from, args)
	if stage.Routes > 0 {
		m.route(from, to[:stage.Routes])
	}
}

// route sends on the orbits that a stage has just tagged.
func (m *machine) route(from kernel.List, to []kernel.List) {
	targets := converted[int32](nil, to)
	m.dispatch(m.router, 0, from, func() {
		m.router.set(launch.TargetsUniform, targets...)
		gl.DispatchComputeIndirect(listOffset(from))
	})
	for _, list := range to {
		if list != kernel.Nowhere {
			m.most[list], m.exact[list] = min(m.most[list]+m.most[from], m.count), false
		}
	}
}

// launch runs a shader of so many operations over a list: in one dispatch that
// the device sizes by itself, or if that might be long, in slices.
func (m *machine) launch(s *shader, operations float64, from kernel.List, args []int) {
	registers := converted[int32](nil, args)
	part := func(first, orbits int, command func()) {
		m.dispatch(s, float64(orbits)*(operations+overhead), from, func() {
			s.set(launch.FirstUniform, int32(first))
			s.set(launch.ArgsUniform, registers...)
			command()
		})
	}
	slice := max(int(m.speed*dispatchSeconds/(operations+overhead))/launch.Group, fewestGroups) * launch.Group
	if m.most[from] <= slice {
		part(0, m.most[from], func() { gl.DispatchComputeIndirect(listOffset(from)) })
		return
	}
	for first, count := 0, m.Count(from); first < count && m.err == nil; first += slice {
		orbits := min(slice, count-first)
		part(first, orbits, func() { gl.DispatchCompute(uint32(groupsOf(orbits)), 1, 1) })
	}
}

// dispatch queues a command that runs s over a list, with so many operations in all.
func (m *machine) dispatch(s *shader, work float64, from kernel.List, command func()) {
	if m.queuedWork > 0 && m.queuedWork+work > 2*m.speed*dispatchSeconds || len(m.queue) > mostQueued {
		m.wait(nil, nil) // so that a cancellation is noticed soon
	}
	m.queuedWork += work
	m.dispatches++
	m.usage.dispatches.Add(1)
	m.later(func() {
		m.use(s)
		s.set(launch.SourceUniform, int32(from))
		command()
		gl.MemoryBarrier(gl.SHADER_STORAGE_BARRIER_BIT | gl.SHADER_IMAGE_ACCESS_BARRIER_BIT |
			gl.COMMAND_BARRIER_BIT | gl.BUFFER_UPDATE_BARRIER_BIT)
	})
}

// fewestGroups is the least that a slice holds, and mostQueued bounds the commands that wait on the host.
const fewestGroups, mostQueued = 2, 256

// use binds everything anew, since machines take turns on the context.
func (m *machine) use(s *shader) {
	gl.UseProgram(s.name)
	m.columns.bind(launch.ColumnsImage)
	m.members.bind(launch.MembersImage)
	m.tags.bind(launch.TagsImage)
	m.columns.buffer.bind(launch.ColumnsBuffer)
	m.lists.bind(launch.ListsBuffer)
	m.table.bind(launch.TableBuffer)
	m.tape.bind(launch.TapeBuffer)
	gl.BindBuffer(gl.DISPATCH_INDIRECT_BUFFER, uint32(m.lists))
	s.set(launch.CapacityUniform, int32(m.capacity))
}

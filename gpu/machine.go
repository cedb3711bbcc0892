//go:build cgo && !darwin

package gpu

import (
	"context"
	"slices"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/compile/kernel"
	"github.com/dynatlas/dynatlas/internal/compile/launch"
)

// Besides the kernel's lists a machine has one for polls, and one that holds every place in order.
const (
	pollList kernel.List = kernel.Lists + iota
	everyList
	listCount = iota + kernel.Lists
)

// The lists buffer is a word that counts dispatches, and then listWords for each list.
const (
	wordBytes  = 4
	listWords  = 4
	listsBytes = wordBytes * (1 + listWords*listCount)
)

func listOffset(list kernel.List) int { return wordBytes * (1 + listWords*int(list)) }

// listOf returns the words of a list of count orbits. It has a group even if it
// is empty, so that every dispatch signs off.
func listOf(count int) []uint32 {
	return []uint32{uint32(max(groupsOf(count), 1)), 1, 1, uint32(count)}
}

func groupsOf(orbits int) int { return (orbits + launch.Group - 1) / launch.Group }

// machine is a batch on the device. Its commands queue on the host until it
// needs an answer, and orbits go from list to list without the host.
type machine struct {
	*runner
	ctx context.Context
	err error

	capacity, count        int
	columns, members, tags image
	lists                  buffer
	staging                buffer // the lists buffer, and then the columns being read
	stagingBytes           int

	queue      []func()
	queuedWork float64
	dispatches uint32
	timer      timer

	// most bounds the size of each list, and is that size where exact is set.
	most  [listCount]int
	exact [listCount]bool
}

func (m *machine) later(command func()) { m.queue = append(m.queue, command) }

// stagger lengthens each column. A power of two apart, they would all compete for the same lines of a cache.
const stagger = 96

// reserve makes room for count orbits.
func (m *machine) reserve(count int) {
	if count+stagger <= m.capacity {
		return
	}
	capacity := groupsOf(count)*launch.Group + stagger
	m.capacity, m.dispatches = capacity, 0
	m.later(func() {
		deleteImages(m.columns, m.members, m.tags)
		deleteBuffers(m.lists)
		m.columns = newImage(m.layout.Columns*capacity*m.numberBytes, m.numberFormat)
		m.members = newImage(listCount*capacity*wordBytes, gl.R32I)
		m.tags = newImage(capacity*wordBytes, gl.R32I)
		m.lists = newBuffer(listsBytes, gl.DYNAMIC_COPY)
		m.lists.write(0, make([]byte, listsBytes))
		places := make([]int32, capacity)
		for i := range places {
			places[i] = int32(i)
		}
		m.members.write(int(everyList)*capacity*wordBytes, recast[byte](places))
	})
}

func (m *machine) columnOffset(v ir.Var) int { return m.layout.Column[v] * m.capacity * m.numberBytes }

func (m *machine) Begin(count int, inputs [][]float64) {
	m.reserve(count)
	m.count = count
	for list := range kernel.List(kernel.Lists) {
		m.setSize(list, 0)
	}
	m.setSize(0, count)
	m.later(func() { m.members.copyFrom(0, m.members.buffer, int(everyList)*m.capacity*wordBytes, count*wordBytes) })
	for i, v := range m.layout.Program.Inputs {
		data := m.encode(inputs[i])
		m.usage.bytesUp.Add(int64(len(data)))
		m.later(func() { m.columns.write(m.columnOffset(v), data) })
	}
}

func (m *machine) setSize(list kernel.List, count int) {
	m.most[list], m.exact[list] = count, true
	m.later(func() { m.lists.write(listOffset(list), recast[byte](listOf(count))) })
}

func (m *machine) Count(list kernel.List) int {
	if !m.exact[list] {
		m.wait(nil, nil)
	}
	if m.err != nil {
		return 0
	}
	return m.most[list]
}

func (m *machine) Read(outputs []ir.Var, use func(int, []float64)) {
	m.wait(outputs, func(data []byte) {
		var wide []float64
		for i, column := range slices.Collect(slices.Chunk(data, m.count*m.numberBytes)) {
			wide = m.decode(wide, column)
			use(i, wide)
		}
	})
}

// wait sends the queued commands, and learns the sizes of the lists once they
// have run. It then calls use, if there are outputs, with their columns.
func (m *machine) wait(outputs []ir.Var, use func([]byte)) {
	const header = (listsBytes + 63) / 64 * 64
	columnBytes := m.count * m.numberBytes
	bytes := header + len(outputs)*columnBytes
	m.usage.waits.Add(1)
	m.usage.bytesDown.Add(int64(bytes))
	var fence uintptr
	m.later(func() {
		if bytes > m.stagingBytes {
			deleteBuffers(m.staging)
			m.staging, m.stagingBytes = newBuffer(bytes, gl.STREAM_READ), bytes
		}
		for i, v := range outputs {
			m.staging.copyFrom(header+i*columnBytes, m.columns.buffer, m.columnOffset(v), columnBytes)
		}
		m.staging.copyFrom(0, m.lists, 0, listsBytes)
		fence = gl.FenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0)
	})
	m.attempt(m.send)
	m.attempt(func() error { return m.thread.await(fence) })

	var data []byte
	m.attempt(func() error {
		return m.thread.do(func() error {
			m.usage.nanoseconds.Add(m.timer.read())
			data = m.staging.view(bytes)
			return lostUnless(data != nil && m.learn(recast[uint32](data[:listsBytes])) && (len(outputs) > 0 || m.staging.endView()))
		})
	})
	if m.err == nil && len(outputs) > 0 {
		use(data[header:]) // off the context's thread, which serves the next batch meanwhile
		m.err = m.thread.do(func() error { return lostUnless(m.staging.endView()) })
	}
	m.queue, m.queuedWork = nil, 0
}

func (m *machine) attempt(step func() error) {
	if m.err == nil {
		m.err = step()
	}
}

func (m *machine) send() error {
	if err := m.ctx.Err(); err != nil {
		return err
	}
	commands := func() {
		for _, command := range m.queue {
			command()
		}
	}
	return m.thread.do(func() error {
		if m.usage.timed.Load() {
			m.timer.time(commands)
		} else {
			commands()
		}
		return nil
	})
}

// learn takes the sizes of the lists, and reports whether every dispatch ran.
func (m *machine) learn(words []uint32) bool {
	for list := range m.most {
		m.most[list], m.exact[list] = int(words[listWords*(list+1)]), true
	}
	return words[0] == m.dispatches
}

func (m *machine) release() {
	m.thread.cleanUp(func() {
		deleteImages(m.columns, m.members, m.tags)
		deleteBuffers(m.lists, m.staging)
	})
}

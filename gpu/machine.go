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

// The lists buffer is a word that counts dispatches, two that count iterates, and
// then listWords for each list. The slicer's records follow, which the host never reads.
const (
	wordBytes    = 4
	counterWords = 3
	listWords    = 4
	listsBytes   = wordBytes * (counterWords + listWords*listCount)
	slicesAtOnce = launch.Group
)

func listOffset(list kernel.List) int { return wordBytes * (counterWords + listWords*int(list)) }

// listOf returns the words of a list of count orbits.
func listOf(count int) []uint32 { return []uint32{uint32(groupsOf(count)), 1, 1, uint32(count)} }

func groupsOf(orbits int) int { return (orbits + launch.Group - 1) / launch.Group }

// machine is a batch on the device. The host queues commands ahead of
// the device, and orbits go from list to list without the host.
type machine struct {
	*runner
	ctx context.Context
	err error

	capacity, count        int
	columns, members, tags image
	lists, axes            buffer
	staging                buffer // the lists buffer, and then the columns being read
	stagingBytes           int

	queue
	record record
	sizes

	signed   uint32 // the dispatches that will sign off
	unsigned int    // those since the last that will

	charge           int    // for each orbit, in the present Run
	counted, charged uint64 // the device's count of iterates, at the last wait and at Begin
}

// stagger lengthens each column. A power of two apart, they would all compete for the same lines of a cache.
const stagger = 96

// reserve makes room for count orbits.
func (m *machine) reserve(count int) {
	if count+stagger <= m.capacity {
		return
	}
	capacity := groupsOf(count)*launch.Group + stagger
	m.capacity, m.signed, m.counted = capacity, 0, 0
	for list := range kernel.List(listCount) {
		m.know(list, 0)
	}
	m.later(func() {
		m.bound = false
		deleteImages(m.columns, m.members, m.tags)
		deleteBuffers(m.lists)
		m.columns = newImage(m.layout.Columns*capacity*m.numberBytes, m.numberFormat)
		m.members = newImage(listCount*capacity*wordBytes, gl.R32I)
		m.tags = newImage(capacity*wordBytes, gl.R32I)
		m.lists = newBuffer(listOffset(listCount+slicesAtOnce), gl.DYNAMIC_COPY)
		m.lists.write(0, recast[byte](append(make([]uint32, counterWords), slices.Repeat(listOf(0), listCount)...)))
		places := make([]int32, capacity)
		for i := range places {
			places[i] = int32(i)
		}
		m.members.write(int(everyList)*capacity*wordBytes, recast[byte](places))
	})
}

func (m *machine) columnBytes() int { return m.count * m.numberBytes }

func (m *machine) columnOffset(v ir.Var) int { return m.layout.Column[v] * m.capacity * m.numberBytes }

func (m *machine) Begin(count int, inputs [][]float64) {
	m.reserve(count)
	m.count, m.charged = count, m.counted
	m.Gather(0)
	for i, column := range inputs {
		m.write(m.layout.Program.Inputs[i], column)
	}
}

func (m *machine) Gather(into kernel.List) {
	for list := range kernel.List(kernel.Lists) {
		if list != into {
			m.setSize(list, 0)
		}
	}
	m.setSize(into, m.count)
	m.loose = 0
	to, from, bytes := int(into)*m.capacity*wordBytes, int(everyList)*m.capacity*wordBytes, m.count*wordBytes
	m.later(func() { m.members.copyFrom(to, m.members.buffer, from, bytes) })
}

// write sets a column. The numbers must not change before the next Read.
func (m *machine) write(v ir.Var, column []float64) {
	data, offset := m.encode(column), m.columnOffset(v)
	m.usage.bytesUp.Add(int64(len(data)))
	m.later(func() { m.columns.write(offset, data) })
}

func (m *machine) setSize(list kernel.List, count int) {
	if count > 0 || m.most[list] > 0 {
		m.later(func() { m.lists.write(listOffset(list), recast[byte](listOf(count))) })
	}
	m.know(list, count)
}

func (m *machine) MayHold(list kernel.List) bool { return m.err == nil && m.most[list] > 0 }

func (m *machine) Charge(_ kernel.List, iterates int) { m.charge = iterates }

func (m *machine) Charged() int64 { return int64(m.counted - m.charged) }

// learn takes the counters of the device, and reports whether every dispatch ran that was sure to sign off.
func (m *machine) learn(words []uint32) bool {
	for list := range kernel.List(listCount) {
		m.know(list, int(words[listOffset(list+1)/wordBytes-1]))
	}
	m.loose, m.counted = 0, uint64(words[2])<<32|uint64(words[1])
	return words[0] == m.signed
}

func (m *machine) release() {
	m.thread.cleanUp(func() {
		for _, t := range m.timers {
			gl.DeleteQueries(2, &t[0])
		}
		deleteImages(m.columns, m.members, m.tags)
		deleteBuffers(m.lists, m.axes, m.staging)
	})
}

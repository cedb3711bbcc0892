// Package kernel is the per-orbit method of docs/method.md, written once: as
// stages of the IR, and as the sequence that runs them over lists of orbits.
// An engine supplies a Backend, and knows nothing of periods or exponents.
package kernel

import (
	"context"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// Backend compiles programs for a device.
type Backend interface {
	Load(ctx context.Context, program *ir.Program) (Runner, error)
}

// Runner is a compiled program. It is safe for concurrent use.
type Runner interface {
	// Each covers the orbits from 0 to count with batches, and calls work for
	// each, perhaps at the same time, with a machine that holds that many.
	Each(ctx context.Context, count int, work func(m Machine, from, to int)) error

	Close()
}

// List names a set of a batch's orbits, in no particular order.
type List int

// Lists is the number of lists that a Machine keeps.
const Lists = 8

// Nowhere is the list of the orbits that need no more work.
const Nowhere List = -1

// Machine holds the columns of a batch. After a failure or a cancellation its
// methods do nothing, its lists are empty, and Runner.Each reports the cause.
type Machine interface {
	// Begin puts count orbits into list 0, empties the others, and sets the program's inputs.
	Begin(count int, inputs [][]float64)

	// BeginPixels is Begin for the pixels in [from, to).
	BeginPixels(pixels orbit.Pixels, from, to int)

	// Run runs stage over the orbits in from. If the stage has routes, they
	// leave from, and route i takes them to to[i-1], which is another list.
	Run(stage *ir.Stage, from List, to []List, args ...int)

	// MayHold reports false if list is known to be empty. It never waits, but an
	// empty list becomes known after a bounded amount of work has been asked.
	MayHold(list List) bool

	// Charge counts so many iterates for each orbit in list. A Run over
	// that list must follow at once, of a stage with routes.
	Charge(list List, iterates int)

	// Charged follows a Read, and returns the iterates since Begin.
	Charged() int64

	// Read waits for the stages so far, and calls use with each output's column in turn. The
	// column is valid only during the call.
	Read(outputs []ir.Var, use func(i int, column []float64))
}

// Remote is a Backend whose answers are slow to reach the host. Its machines are Recorders.
type Remote interface {
	Backend
	IsRemote()
}

// Recorder is a Machine that can make many passes over its orbits, and hand over all their results at the end.
type Recorder interface {
	Machine

	// Gather puts every orbit into a list, and empties the others.
	Gather(into List)

	// Fill and Copy set a column for every orbit.
	Fill(v ir.Var, value float64)
	Copy(to, from ir.Var)

	// Record makes room for so many passes, each of which will Keep so many columns.
	// Until ReadRecord the machine does not pace the host, so the caller must bound the work.
	Record(passes, columns int)
	Keep(columns ...ir.Var)

	// ReadRecord waits, and calls use. column gives what was kept in a turn
	// of each pass, pass after pass, and is valid until its next call.
	ReadRecord(use func(column func(turn int) []float64))
}

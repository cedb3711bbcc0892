// Package jit is the contract between the CPU engine and its code emitters.
// The engine runs the loops. An emitter turns one block of straight code into a
// Routine that takes all the orbits of a Frame through it.
package jit

import (
	"unsafe"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
)

// Frame holds the variables of the few orbits that go through a stage together.
type Frame struct {
	// Slots holds Layout.Width numbers for each slot. The first Count belong to
	// orbits, and a routine may do as it likes with the others.
	Slots []float64
	Count int

	Registers []int

	// Scratch has room for Routine.Scratch numbers.
	Scratch []float64
}

// Aligned returns n numbers that start a cache line, so that no vector straddles two.
func Aligned(n int) []float64 {
	const line = 64
	room := make([]float64, n+line/8)
	skip := int(-uintptr(unsafe.Pointer(&room[0])) % line / 8)
	return room[skip : skip+n]
}

// Layout says where a stage's variables are in a Frame.
type Layout struct {
	Width int            // whole vectors
	Slot  map[ir.Var]int // the elements of an indexed array are neighbours
}

// Job is a block to compile.
type Job struct {
	Block  *ir.Block
	Layout Layout

	// Guard, unless it is NoVar, limits the stores to the orbits in which it is not 0.
	Guard ir.Var

	// Hot is true in a loop, where the choice among equal codes is worth some time.
	Hot bool
}

// Routine is a compiled block.
type Routine interface {
	// Run takes the frame through the block some times, at least once, for as long as the
	// guard holds for any orbit. It reports whether it still did. The guard is 0 beyond Count.
	Run(f *Frame, times int) bool

	Scratch() int
}

// Emitter compiles the jobs of one program, whose Lookup reads table. The
// routines last until release is called.
type Emitter func(jobs []Job, table []float64) (routines []Routine, release func(), err error)

package native

import (
	"encoding/binary"
	"unsafe"

	"github.com/dynatlas/dynatlas/cpu/internal/jit"
)

// MostIndexes and mostRegisters bound what one block may use of the IR's indexes and registers.
const MostIndexes, mostRegisters = 4, 64

// Arguments is what a function is handed the address of: in RDI on x86-64, and in X0 on
// arm64. It returns its result in AL or X0, and may change Times.
type Arguments struct {
	Frame     *float64
	Count     int
	Times     int
	Scratch   *float64
	Constants *uint64
	Table     *float64
	Floats    *float64         // the IR's registers, as numbers
	Indexes   [MostIndexes]int // in bytes
}

// routine is a generated function in executable memory.
type routine struct {
	block     *lowered
	code      *byte
	constants *uint64
	table     *float64
	spills    int
}

func (r *routine) Scratch() int { return r.spills*r.block.set.Lanes + mostRegisters }

func (r *routine) Run(f *jit.Frame, times int) bool {
	args := Arguments{
		Frame: &f.Slots[0], Count: f.Count, Times: times, Constants: r.constants, Table: r.table,
		Floats: &f.Scratch[0], Scratch: (*float64)(unsafe.Add(unsafe.Pointer(&f.Scratch[0]), 8*mostRegisters)),
	}
	for i, index := range r.block.indexes {
		args.Indexes[i] = 8 * r.block.width * index.Eval(f.Registers)
	}
	for i, n := range f.Registers[:r.block.registers] {
		f.Scratch[i] = float64(n)
	}
	return call(r.code, &args)
}

// Allowed reports whether the system lets a program run code that it wrote.
func Allowed() bool {
	_, release, err := executable(make([]byte, 1))
	if err == nil {
		release()
	}
	return err == nil
}

// install puts functions and their constants into executable memory.
func install(functions []*function, table []float64) (routines []jit.Routine, release func(), err error) {
	const cacheLine = 64
	var image []byte
	align := func() int {
		image = append(image, make([]byte, -len(image)&(cacheLine-1))...)
		return len(image)
	}
	starts := make([]struct{ constants, code int }, len(functions))
	for i, f := range functions {
		starts[i].constants = align()
		for _, bits := range f.constants {
			image = binary.LittleEndian.AppendUint64(image, bits)
		}
	}
	for i, f := range functions {
		starts[i].code = align()
		image = append(image, f.code...)
	}
	memory, release, err := executable(image)
	if err != nil {
		return nil, nil, err
	}
	for i, f := range functions {
		routines = append(routines, &routine{
			block: f.block, spills: f.spills, table: unsafe.SliceData(table),
			code: &memory[starts[i].code], constants: (*uint64)(unsafe.Pointer(&memory[starts[i].constants])),
		})
	}
	return routines, release, nil
}

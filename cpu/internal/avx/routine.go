package avx

import (
	"encoding/binary"
	"unsafe"

	"github.com/dynatlas/dynatlas/cpu/internal/jit"
)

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
	args := arguments{
		frame: &f.Slots[0], count: f.Count, times: times, constants: r.constants, table: r.table,
		floats: &f.Scratch[0], scratch: (*float64)(unsafe.Add(unsafe.Pointer(&f.Scratch[0]), 8*mostRegisters)),
	}
	for i, index := range r.block.indexes {
		args.indexes[i] = 8 * r.block.width * index.Eval(f.Registers)
	}
	for i, n := range f.Registers[:r.block.registers] {
		f.Scratch[i] = float64(n)
	}
	return call(r.code, &args)
}

// install puts functions and their constants into executable memory.
func install(functions []*generator, table []float64) (routines []jit.Routine, release func(), err error) {
	const cacheLine = 64
	var image []byte
	align := func() int {
		image = append(image, make([]byte, -len(image)&(cacheLine-1))...)
		return len(image)
	}
	starts := make([]struct{ constants, code int }, len(functions))
	for i, g := range functions {
		starts[i].constants = align()
		for _, bits := range g.constants {
			image = binary.LittleEndian.AppendUint64(image, bits)
		}
	}
	for i, g := range functions {
		starts[i].code = align()
		image = append(image, g.code...)
	}
	memory, release, err := executable(image)
	if err != nil {
		return nil, nil, err
	}
	for i, g := range functions {
		routines = append(routines, &routine{
			block: g.block, spills: g.spills, table: unsafe.SliceData(table),
			code: &memory[starts[i].code], constants: (*uint64)(unsafe.Pointer(&memory[starts[i].constants])),
		})
	}
	return routines, release, nil
}

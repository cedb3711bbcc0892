package avx

import "unsafe"

// mostIndexes and mostRegisters bound what one block may use of the IR's indexes and registers.
const mostIndexes, mostRegisters = 4, 64

// arguments is what generated code finds at RDI.
type arguments struct {
	frame     *float64
	count     int
	times     int
	scratch   *float64
	constants *uint64
	table     *float64
	floats    *float64
	indexes   [mostIndexes]int // in bytes
}

// Where the code keeps them.
const (
	frameRegister     = rsi
	countRegister     = rcx
	scratchRegister   = rdx
	constantsRegister = r8
	tableRegister     = r9
	floatsRegister    = r10
)

var indexRegisters = [mostIndexes]int{rbx, r11, r12, r13}

// generator makes the function for one interleaving of a block. The function takes
// the frame's orbits through the block so many times, and returns in RAX whether it took any the last time.
type generator struct {
	assembler
	block     *lowered
	constants []uint64 // for AVX2 each fills a vector
	offsets   map[uint64]int
	spills    int
}

func generate(block *lowered, w interleaving) *generator {
	g := &generator{assembler: assembler{Set: block.set}, block: block, offsets: map[uint64]int{}}
	var args arguments
	for register, offset := range map[int]uintptr{
		scratchRegister: unsafe.Offsetof(args.scratch), constantsRegister: unsafe.Offsetof(args.constants),
		tableRegister: unsafe.Offsetof(args.table), floatsRegister: unsafe.Offsetof(args.floats),
	} {
		g.loadArgument(register, offset)
	}
	for i := range block.indexes {
		g.loadArgument(indexRegisters[i], unsafe.Offsetof(args.indexes)+uintptr(8*i))
	}
	again := len(g.code)
	g.loadArgument(frameRegister, unsafe.Offsetof(args.frame))
	g.loadArgument(countRegister, unsafe.Offsetof(args.count))
	g.bytes(0x31, 0xC0) // XOR EAX, EAX

	top, skip := len(g.code), func(int) {}
	if block.guard >= 0 {
		guard := place{slot: block.guard}
		g.load(0, g.slot(guard, 0))
		for way := 1; way < w.ways; way++ {
			g.vector(opcodes[or], 0, 0, g.slot(guard, way))
		}
		g.test(0)
		skip = g.jump(ifZero)
	}
	g.bytes(0xB0, 1) // MOV AL, 1
	g.allocate(block.interleave(w))
	skip(len(g.code))

	g.bytes(0x48, 0x81, 0xC0|frameRegister) // ADD
	g.int32(w.ways * g.vectorBytes())
	g.bytes(0x48, 0x83, 0xE8|countRegister, byte(w.ways*g.Lanes)) // SUB
	g.jump(ifGreater)(top)
	g.bytes(0x84, 0xC0) // TEST AL, AL
	leave := g.jump(ifZero)
	g.bytes(0x48, 0xFF, 0x48|rdi, byte(unsafe.Offsetof(args.times))) // DEC
	g.jump(ifGreater)(again)
	leave(len(g.code))
	g.bytes(0xC3) // RET
	return g
}

func (g *generator) constant(bits uint64) operand {
	if _, known := g.offsets[bits]; !known {
		g.offsets[bits] = 8 * len(g.constants)
		if g.constants = append(g.constants, bits); !g.evex {
			g.constants = append(g.constants, bits, bits, bits)
		}
	}
	at := inMemory(constantsRegister, g.offsets[bits])
	at.single = g.evex
	return at
}

func (g *generator) slot(p place, way int) operand {
	at := inMemory(frameRegister, 8*p.slot*g.block.width+way*g.vectorBytes())
	if p.index > 0 {
		at.index = indexRegisters[p.index-1]
	}
	return at
}

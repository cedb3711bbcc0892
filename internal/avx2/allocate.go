package avx2

import "math"

const (
	vectorRegisters = 16
	never           = math.MaxInt32
	empty           = -1
)

// value is the whereabouts of an operation's result.
type value struct {
	register int
	memory   operand
	inMemory bool
	spill    int     // its place in the scratch buffer, or empty
	uses     []int32 // those to come, in order
}

func (v *value) nextUse() int32 {
	if len(v.uses) == 0 {
		return never
	}
	return v.uses[0]
}

// allocator emits straight code. When it runs out of registers it gives up the
// value whose next use is furthest off (Belady, IBM Syst. J. 5 (1966) 78).
type allocator struct {
	*generator
	ops     []woven
	values  []value
	holders [vectorRegisters]int32
	pinned  uint16 // the registers of the present instruction
	now     int32

	readers    map[operand]int32 // the leaf that stands for a slot's old value
	freeSpills []int
	released   []int // spills that are free once the present instruction has read them
}

func (g *generator) allocate(ops []woven) {
	a := allocator{generator: g, ops: ops, values: make([]value, len(ops)), readers: map[operand]int32{}}
	for r := range a.holders {
		a.holders[r] = empty
	}
	for i, op := range ops {
		v := &a.values[i]
		v.register, v.spill, v.inMemory = noRegister, empty, op.kind.isLeaf()
		switch op.kind {
		case constant:
			v.memory = g.constant(op.bits)
		case slot:
			v.memory = g.slot(op.place, op.way)
			a.readers[v.memory] = int32(i)
		}
		for _, arg := range op.args[:op.kind.arity()] {
			a.values[arg].uses = append(a.values[arg].uses, int32(i))
		}
	}
	for i, op := range ops {
		a.now, a.pinned = int32(i), 0
		switch {
		case op.kind == store:
			a.store(op)
		case !op.kind.isLeaf():
			a.compute(op)
		}
	}
}

// distance is how little would be lost by giving up register r. A value with a
// copy in memory needs no store, and often no load either.
func (a *allocator) distance(r int) int64 {
	if a.holders[r] == empty {
		return math.MaxInt64
	}
	v := &a.values[a.holders[r]]
	distance := int64(v.nextUse() - a.now)
	if v.inMemory {
		return 8 * distance
	}
	return distance
}

func (a *allocator) victim() int {
	best := noRegister
	for r := range a.holders {
		if a.pinned>>r&1 == 0 && (best == noRegister || a.distance(r) > a.distance(best)) {
			best = r
		}
	}
	return best
}

// take returns an empty register, and pins it.
func (a *allocator) take() int {
	r := a.victim()
	if id := a.holders[r]; id != empty {
		v := &a.values[id]
		if !v.inMemory {
			v.spill = a.newSpill()
			v.memory, v.inMemory = inMemory(scratchRegister, v.spill*vectorBytes), true
			a.vector(opcodes[store], r, 0, v.memory)
		}
		v.register, a.holders[r] = noRegister, empty
	}
	a.pinned |= 1 << r
	return r
}

func (a *allocator) newSpill() int {
	if last := len(a.freeSpills) - 1; last >= 0 {
		spill := a.freeSpills[last]
		a.freeSpills = a.freeSpills[:last]
		return spill
	}
	a.spills++
	return a.spills - 1
}

// register brings a value into a register, and pins it.
func (a *allocator) register(id int32) int {
	v := &a.values[id]
	if v.register == noRegister {
		v.register = a.take()
		a.holders[v.register] = id
		a.vector(loadCode, v.register, 0, v.memory)
	}
	a.pinned |= 1 << v.register
	return v.register
}

// anywhere returns a value as an operand. It loads one that will be needed again
// before the value that it displaces, if that costs no store.
func (a *allocator) anywhere(id int32) operand {
	v := &a.values[id]
	if v.register == noRegister {
		displaced := a.holders[a.victim()]
		worthIt := len(v.uses) > 1 &&
			(displaced == empty || a.values[displaced].inMemory && v.uses[1] < a.values[displaced].nextUse())
		if !worthIt {
			return v.memory
		}
	}
	return inRegister(a.register(id))
}

// consume notes that the present operation has read its arguments.
func (a *allocator) consume(op woven) {
	for _, id := range op.args[:op.kind.arity()] {
		v := &a.values[id]
		if v.uses = v.uses[1:]; len(v.uses) > 0 {
			continue
		}
		if v.register != noRegister {
			a.holders[v.register] = empty
		}
		if v.spill != empty {
			a.released = append(a.released, v.spill)
		}
	}
}

func (a *allocator) store(op woven) {
	target := a.slot(op.place, op.way)
	source := a.register(op.args[0])
	a.consume(op)
	// The slot's old value may have uses to come, and is about to lose its home.
	if id, read := a.readers[target]; read && len(a.values[id].uses) > 0 && a.values[id].spill == empty {
		a.register(id)
		a.values[id].inMemory = false
	}
	a.vector(opcodes[store], source, 0, target)
	a.recycle()
}

func (a *allocator) recycle() {
	a.freeSpills, a.released = append(a.freeSpills, a.released...), a.released[:0]
}

func (a *allocator) compute(op woven) {
	for _, id := range op.args[:op.kind.arity()] {
		if r := a.values[id].register; r != noRegister {
			a.pinned |= 1 << r
		}
	}
	emit := a.prepare(op)
	a.consume(op)
	if op.kind != gather { // its result must not share a register with its operands
		a.pinned = 0
	}
	result := a.take()
	emit(result)
	a.values[a.now].register, a.holders[result] = result, a.now
	a.recycle()
}

// prepare fetches the operands of op, and returns a function that emits it.
func (a *allocator) prepare(op woven) func(result int) {
	code, x, y := opcodes[op.kind], op.args[0], op.args[1]
	switch op.kind {
	case broadcast:
		return func(result int) { a.vector(code, result, 0, inMemory(floatsRegister, 8*int(op.bits))) }
	case sqrt:
		source := a.anywhere(x)
		return func(result int) { a.vector(code, result, 0, source) }
	case floor:
		const downSilently = 9
		source := a.anywhere(x)
		return func(result int) { a.vector(code, result, 0, source, downSilently) }
	case shiftLeft, shiftRight:
		direction := map[kind]int{shiftLeft: 6, shiftRight: 2}[op.kind]
		source := inRegister(a.register(x))
		return func(result int) { a.vector(shiftCode, direction, result, source, byte(op.bits)) }
	case gather:
		source, index, mask := a.anywhere(x), a.take(), a.take()
		return func(result int) {
			a.vector(truncateCode, index, 0, source)
			a.vector(allEqualCode, mask, mask, inRegister(mask))
			a.vector(opcodes[xor], result, result, inRegister(result))
			a.vector(code, result, mask, operand{base: tableRegister, index: index, scale: 3})
		}
	case blend:
		first, mask, second := a.register(x), a.register(op.args[2]), a.anywhere(y)
		return func(result int) { a.vector(code, result, first, second, byte(mask<<4)) }
	}
	if op.kind.commutes() && a.values[x].register == noRegister && a.values[y].register != noRegister {
		x, y = y, x
	}
	first, second := a.register(x), a.anywhere(y)
	if op.kind == compare {
		return func(result int) { a.vector(code, result, first, second, byte(op.bits)) }
	}
	return func(result int) { a.vector(code, result, first, second) }
}

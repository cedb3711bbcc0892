package avx

import "math"

const (
	never = math.MaxInt32
	empty = -1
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
	ops     []wayOperation
	values  []value
	holders [firstMask + maskRegisters]int32
	pinned  uint64 // the registers of the present instruction
	now     int32

	readers    map[operand]int32 // the leaf that stands for a slot's old value
	freeSpills []int
	released   []int // spills that are free once the present instruction has read them
}

func (g *generator) allocate(ops []wayOperation) {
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

// inMask reports whether a value belongs in a mask register.
func (a *allocator) inMask(id int32) bool { return a.evex && a.ops[id].kind.givesMask() }

func (a *allocator) victim(mask bool) int {
	best, from, to := noRegister, 0, a.registers
	if mask {
		from, to = firstMask+1, firstMask+maskRegisters
	}
	for r := from; r < to; r++ {
		if a.pinned>>r&1 == 0 && (best == noRegister || a.distance(r) > a.distance(best)) {
			best = r
		}
	}
	return best
}

// take returns an empty register, and pins it.
func (a *allocator) take(mask bool) int {
	r := a.victim(mask)
	if id := a.holders[r]; id != empty {
		v := &a.values[id]
		if !v.inMemory {
			v.spill = a.newSpill()
			v.memory, v.inMemory = inMemory(scratchRegister, v.spill*a.vectorBytes()), true
			a.save(r, v.memory)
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
		v.register = a.take(a.inMask(id))
		a.holders[v.register] = id
		a.load(v.register, v.memory)
	}
	a.pinned |= 1 << v.register
	return v.register
}

// anywhere returns a value as an operand. It loads one that will be needed again
// before the value that it displaces, if that costs no store.
func (a *allocator) anywhere(id int32) operand {
	v := &a.values[id]
	if v.register == noRegister {
		displaced := a.holders[a.victim(false)]
		worthIt := len(v.uses) > 1 &&
			(displaced == empty || a.values[displaced].inMemory && v.uses[1] < a.values[displaced].nextUse())
		if !worthIt {
			return v.memory
		}
	}
	return inRegister(a.register(id))
}

// consume notes that the present operation has read its arguments.
func (a *allocator) consume(op wayOperation) {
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

func (a *allocator) store(op wayOperation) {
	target := a.slot(op.place, op.way)
	source := a.register(op.args[0])
	a.consume(op)
	// The slot's old value may have uses to come, and is about to lose its home.
	if id, read := a.readers[target]; read && len(a.values[id].uses) > 0 && a.values[id].spill == empty {
		a.register(id)
		a.values[id].inMemory = false
	}
	a.save(source, target)
	a.recycle()
}

func (a *allocator) recycle() {
	a.freeSpills, a.released = append(a.freeSpills, a.released...), a.released[:0]
}

func (a *allocator) compute(op wayOperation) {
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
	result := a.take(a.inMask(a.now))
	emit(result)
	a.values[a.now].register, a.holders[result] = result, a.now
	a.recycle()
}

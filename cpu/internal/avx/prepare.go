package avx

// prepare fetches the operands of op, and returns a function that emits it.
func (a *allocator) prepare(op wayOperation) func(result int) {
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
		return a.prepareGather(x)
	case maskNot:
		source := inRegister(a.register(x) & 7)
		return func(result int) { a.vex(code, short, result&7, 0, source) }
	case maskAnd, maskOr:
		first, second := a.register(x)&7, inRegister(a.register(y)&7)
		return func(result int) { a.vex(code, long, result&7, first, second) }
	case blend:
		first, mask, second := a.register(x), a.register(op.args[2]), a.anywhere(y)
		if a.evex {
			return func(result int) { a.masked(maskedBlendCode, result, first, second, mask) }
		}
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

func (a *allocator) prepareGather(places int32) func(result int) {
	source, index, mask := a.anywhere(places), a.take(false), a.take(a.evex)
	entries := operand{base: tableRegister, index: index, scale: 3}
	return func(result int) {
		a.vector(truncateCode, index, 0, source)
		a.vector(opcodes[xor], result, result, inRegister(result))
		if a.evex {
			a.vex(fillMaskCode, long, mask&7, 0, inRegister(0))
			a.masked(opcodes[gather], result, 0, entries, mask)
			return
		}
		a.vector(allEqualCode, mask, mask, inRegister(mask))
		a.vector(opcodes[gather], result, mask, entries)
	}
}

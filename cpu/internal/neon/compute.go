package neon

import "github.com/dynatlas/dynatlas/cpu/internal/native"

// Instructions on vectors.
const (
	loadCode         = 0x3DC00000 // LDR, at a multiple of 16
	saveCode         = 0x3D800000 // STR, likewise
	loadLowLaneCode  = 0xFC607800 // LDR, at a register plus 8 times another
	loadHighLaneCode = 0x4D408400 // LD1
	loadBothCode     = 0x4D40CC00 // LD1R
	fromLowLaneCode  = 0x4E083C00 // UMOV
	fromHighLaneCode = 0x4E183C00 // UMOV
	truncateCode     = 0x4EE1B800 // FCVTZS
	pairMaximumCode  = 0x6EA0A400 // UMAXP
	notCode          = 0x6E205800 // NOT

	// The selections, by which argument the result replaces.
	overMaskCode   = 0x6E601C00 // BSL
	overFirstCode  = 0x6EA01C00 // BIT
	overSecondCode = 0x6EE01C00 // BIF
)

var opcodes = map[native.Kind]uint32{
	native.Sqrt:       0x6EE1F800,                             // FSQRT
	native.Floor:      0x4E619800,                             // FRINTM
	native.ShiftLeft:  0x4F005400 | (64+native.Mantissa)<<16,  // SHL
	native.ShiftRight: 0x6F000400 | (128-native.Mantissa)<<16, // USHR
	native.Add:        0x4E60D400,                             // FADD
	native.Sub:        0x4EE0D400,                             // FSUB
	native.Mul:        0x6E60DC00,                             // FMUL
	native.Div:        0x6E60FC00,                             // FDIV
	native.And:        0x4E201C00,                             // AND
	native.Or:         0x4EA01C00,                             // ORR
	native.Xor:        0x6E201C00,                             // EOR
	native.Equal:      0x4E60E400,                             // FCMEQ

	// These take their arguments the other way round.
	native.AndNot:    0x4E601C00, // BIC
	native.Less:      0x6EE0E400, // FCMGT
	native.LessEqual: 0x6E60E400, // FCMGE
}

var areaRegisters = [...]int{native.Frame: frameRegister, native.Scratch: scratchRegister, native.Constants: constantsRegister}

func (a *assembler) Load(register int, from native.Operand) { a.transfer(loadCode, register, from) }

func (a *assembler) Save(register int, to native.Operand) { a.transfer(saveCode, register, to) }

func (a *assembler) transfer(opcode uint32, register int, memory native.Operand) {
	const vectorBytes, page = 16, 4096
	base, offset := areaRegisters[memory.Area]+int(memory.Index), memory.At
	for offset/vectorBytes > mostImmediate {
		pages := min(offset/page, mostImmediate)
		a.immediate(addPagesCode, temporary, base, pages)
		base, offset = temporary, offset-pages*page
	}
	a.immediate(opcode, register, base, offset/vectorBytes)
}

func (a *assembler) Compute(in native.Instruction) {
	code, second := opcodes[in.Kind], in.Second.At
	switch in.Kind {
	case native.Broadcast:
		a.immediate(addNumberCode, temporary, floatsRegister, in.Second.At)
		a.emit(loadBothCode, in.Result, temporary, 0)
	case native.Sqrt, native.Floor, native.ShiftLeft, native.ShiftRight:
		a.emit(code, in.Result, second, 0)
	case native.Gather:
		a.gather(in.Result, second)
	case native.AndNot, native.Less, native.LessEqual:
		a.emit(code, in.Result, second, in.First)
	case native.NotEqual:
		a.emit(opcodes[native.Equal], in.Result, in.First, second)
		a.emit(notCode, in.Result, in.Result, 0)
	case native.Blend:
		a.blend(in.Result, in.Mask, second, in.First)
	default:
		a.emit(code, in.Result, in.First, second)
	}
}

func (a *assembler) gather(result, places int) {
	const timesEight = 3 << 10
	a.emit(truncateCode, result, places, 0)
	a.emit(fromLowLaneCode, temporary, result, 0)
	a.emit(fromHighLaneCode, otherTemporary, result, 0)
	a.emit(loadLowLaneCode, result, tableRegister, temporary)
	a.emit(addCode|timesEight, otherTemporary, tableRegister, otherTemporary)
	a.emit(loadHighLaneCode, result, otherTemporary, 0)
}

func (a *assembler) blend(result, mask, yes, no int) {
	switch result {
	case no:
		a.emit(overFirstCode, result, yes, mask)
	case yes:
		a.emit(overSecondCode, result, no, mask)
	case mask:
		a.emit(overMaskCode, result, yes, no)
	default:
		a.emit(opcodes[native.Or], result, mask, mask) // a copy
		a.emit(overMaskCode, result, yes, no)
	}
}

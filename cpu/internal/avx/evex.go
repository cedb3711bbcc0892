package avx

import "github.com/dynatlas/dynatlas/cpu/internal/native"

// noMask is the mask register that cannot mask an instruction.
const noMask = 0

var (
	maskedBlendCode = opcode{2, 0x65, 0} // VBLENDMPD
	testToMaskCode  = opcode{2, 0x27, 0} // VPTESTMQ
	loadMaskCode    = opcode{1, 0x90, 0} // KMOVB
	saveMaskCode    = opcode{1, 0x91, 0} // KMOVB
	fillMaskCode    = opcode{1, 0x46, 0} // KXNORB
	testMaskCode    = opcode{1, 0x98, 0} // KORTESTB
)

// masked emits a 512-bit instruction on 64-bit lanes. See Intel's manual, volume 2, section 2.7.
func (a *assembler) masked(op opcode, reg, first int, second operand, mask int) {
	fifth := func(register int) byte { return byte(register >> 4 & 1) }
	x, b, v := high(second.index), high(second.base), fifth(first)
	unit, spread := int32(64), byte(0)
	switch {
	case second.base == noRegister:
		x, b = fifth(second.vector), high(second.vector)
	case op == opcodes[native.Gather]:
		unit, v = 8, fifth(second.index)
	case op == opcodes[native.Broadcast]:
		unit = 8
	case second.single:
		unit, spread = 8, 1
	}
	const wide, length512 = 1, 2
	a.bytes(0x62,
		^(high(reg)<<3|x<<2|b<<1|fifth(reg))<<4|op.table,
		wide<<7|byte(^first&15)<<3|0b101,
		length512<<5|spread<<4|(1-v)<<3|byte(mask&7),
		op.code)
	a.address(reg, second, unit)
}

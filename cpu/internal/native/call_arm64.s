#include "textflag.h"

// FPCR stays as Go keeps it: to nearest, with subnormal numbers, as on a GPU.

// func call(code *byte, args *Arguments) bool
TEXT ·call(SB), NOSPLIT, $16-17
	MOVD code+0(FP), R1
	MOVD args+8(FP), R0
	CALL (R1)
	MOVB R0, ret+16(FP)
	RET

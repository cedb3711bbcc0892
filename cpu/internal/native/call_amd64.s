#include "textflag.h"

// MXCSR stays as Go keeps it: to nearest, with subnormal numbers, as on a GPU.

// func call(code *byte, args *Arguments) bool
TEXT ·call(SB), NOSPLIT, $8-17
	MOVQ code+0(FP), AX
	MOVQ args+8(FP), DI
	CALL AX
	VZEROUPPER
	MOVB AX, ret+16(FP)
	RET

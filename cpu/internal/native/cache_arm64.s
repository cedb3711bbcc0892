#include "textflag.h"

// No core has shorter lines. CTR_EL0 would give their length, but macOS forbids reading it.
#define LINE 32

#define INNER_SHAREABLE $11

// func syncCaches(memory []byte)
TEXT ·syncCaches(SB), NOSPLIT, $0-24
	MOVD memory_base+0(FP), R0
	MOVD memory_len+8(FP), R1
	ADD  R0, R1
	MOVD R0, R2

clean:
	DC  CVAU, R2
	ADD $LINE, R2
	CMP R1, R2
	BLO clean
	DSB INNER_SHAREABLE

invalidate:
	WORD $0xd50b7520 // IC IVAU, R0, which Go's assembler lacks
	ADD  $LINE, R0
	CMP  R1, R0
	BLO  invalidate
	DSB  INNER_SHAREABLE
	ISB  $15
	RET

// Package avx emits x86-64 machine code for blocks of the IR, with four or eight
// orbits to a register. It uses no fused multiply-add, so the bits are those of every engine.
package avx

// Set is an instruction set.
type Set struct {
	Name  string
	Lanes int // orbits in a register

	registers int

	// evex is true for AVX-512, which has its own encoding and keeps masks in registers of their own.
	evex bool
}

var (
	avx2   = Set{Name: "AVX2", Lanes: 4, registers: 16}
	avx512 = Set{Name: "AVX-512", Lanes: 8, registers: 32, evex: true}
)

func (s Set) vectorBytes() int { return 8 * s.Lanes }

package launch

import (
	"math"
	"slices"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
)

// Tape is a block as data for shaders/tape.glsl, which starts at once whatever
// the size of the model, and runs far more slowly than compiled code.
type Tape struct {
	From, To int      // its part of Layout.Words
	Integers []ir.Int // which the host evaluates
}

// TapeArgs is the number of a tape's arguments: the first instruction and the
// end, the column of the guard or -1, and then its Integers.
const TapeArgs, firstInteger = 32, 3

// Instruction is an operation on columns. A constant has its bits in B and C. A
// read or a Store moves its column by the argument B, if that is not 0.
type Instruction struct {
	OpAndResult uint32 // the result's column is above the low 8 bits
	A, B, C     uint32
}

// Store is the one operation of a tape that is not an ir.Op.
const Store = ir.Select + 1

// recorder gives each value of a block a column, above those of the variables, until its last use.
type recorder struct {
	*Layout
	tape Tape
	free []uint32
	used int
}

func (l *Layout) record(block *ir.Block) Tape {
	r := recorder{Layout: l, tape: Tape{From: len(l.Words)}, used: len(l.Column)}
	lastUse := block.LastUses()

	columns := make([]uint32, len(block.Code))
	for i, in := range block.Code {
		operands := r.operands(in, columns)
		for k, arg := range in.Args[:in.Op.Arity()] {
			if lastUse[arg] == i && !slices.Contains(in.Args[:k], arg) {
				r.free = append(r.free, columns[arg])
			}
		}
		columns[i] = r.take()
		r.emit(in.Op, columns[i], operands)
	}
	for _, store := range block.Stores {
		r.emit(Store, uint32(l.Column[store.Ref.Var]), [3]uint32{columns[store.Value], r.argument(store.Ref.Index)})
	}
	l.Columns, r.tape.To = max(l.Columns, r.used), len(l.Words)
	return r.tape
}

func (r *recorder) operands(in ir.Instr, columns []uint32) (operands [3]uint32) {
	switch in.Op {
	case ir.Const:
		bits := math.Float64bits(in.Value)
		if r.Program.Single {
			bits = uint64(math.Float32bits(float32(in.Value)))
		}
		return [3]uint32{0, uint32(bits >> 32), uint32(bits)}
	case ir.Read:
		return [3]uint32{uint32(r.Column[in.Ref.Var]), r.argument(in.Ref.Index)}
	case ir.Register:
		return [3]uint32{0, r.argument(ir.Int{Terms: [2]ir.Term{{Register: int(in.Value), Stride: 1}}})}
	}
	for k, arg := range in.Args[:in.Op.Arity()] {
		operands[k] = columns[arg]
	}
	return operands
}

func (r *recorder) argument(integer ir.Int) uint32 {
	if integer.IsFixed() {
		return 0
	}
	if !slices.Contains(r.tape.Integers, integer) {
		r.tape.Integers = append(r.tape.Integers, integer)
	}
	return uint32(firstInteger + slices.Index(r.tape.Integers, integer))
}

func (r *recorder) take() uint32 {
	if last := len(r.free) - 1; last >= 0 {
		column := r.free[last]
		r.free = r.free[:last]
		return column
	}
	r.used++
	return uint32(r.used - 1)
}

func (r *recorder) emit(op ir.Op, result uint32, operands [3]uint32) {
	r.Words = append(r.Words, Instruction{uint32(op) | result<<8, operands[0], operands[1], operands[2]})
}

// Calls returns the arguments of the dispatches that run a Lone part, each within the limit on trips.
func (l *Layout) Calls(part ir.Part, registers []int) [][]int {
	tape, guard := l.Tapes[part.Lone], -1
	if part.Guard != ir.NoVar {
		guard = l.Column[part.Guard]
	}
	// The stores share the last dispatch, since one of them may change the guard.
	const longest = 8192
	stores := tape.To - len(part.Lone.Stores)
	var calls [][]int
	for from := tape.From; from < tape.To; {
		to := from + longest
		if to >= stores {
			to = tape.To
		}
		args := []int{from, to, guard}
		for _, integer := range tape.Integers {
			args = append(args, integer.Eval(registers))
		}
		calls, from = append(calls, args), to
	}
	return calls
}

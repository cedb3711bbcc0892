package shaders

import (
	"fmt"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/compile/launch"
)

// Interpreter returns the shader that runs a launch.Tape. A mask is 0 or 1 in its column.
// It is always guarded, which costs little beside the interpreting.
func Interpreter(fp32 bool) string {
	var t text
	t.begin("interpreter", fp32, 1)
	t.declareArgs(launch.TapeArgs)
	t.linef("const uint CONSTANT = %du, READ = %du, REGISTER = %du, SELECT = %du, STORE = %du;\n",
		ir.Const, ir.Read, ir.Register, ir.Select, launch.Store)
	t.nested("real compute(uint op, real a, real b) {", func() {
		t.linef("precise real result = a;")
		for op := range ir.Ops {
			if op.Arity() == 0 || op == ir.Select {
				continue
			}
			value := spell(true, op, "a", "b", "")
			if op.Takes()[0] == ir.Mask {
				value = spell(true, op, "(a > 0.5)", "(b > 0.5)", "")
			}
			if op.IsMask() {
				value = fmt.Sprintf("real(%s)", value)
			}
			t.linef("if (op == %du) result = %s;", op, value)
		}
		t.linef("return result;")
	}, "}\n")
	t.include("tape.glsl")
	return t.String()
}

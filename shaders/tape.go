package shaders

import (
	"fmt"
	"maps"
	"slices"

	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/compile/launch"
)

// Interpreter returns the shader that runs a launch.Tape. A mask is 0 or 1 in its column.
func Interpreter(single bool) string {
	var t text
	t.begin("interpreter", single, 1)
	t.declareArgs(launch.TapeArgs)
	t.linef("const uint CONSTANT = %du, READ = %du, REGISTER = %du, LOOKUP = %du, SELECT = %du, STORE = %du;\n",
		ir.Const, ir.Read, ir.Register, ir.Lookup, ir.Select, launch.Store)
	t.nested("real compute(uint op, real a, real b) {", func() {
		t.linef("precise real result = a;")
		for _, op := range slices.Sorted(maps.Keys(spellings)) {
			value := spell(op, "a", "b", "")
			switch op {
			case ir.Select:
				continue
			case ir.And, ir.Or, ir.Not:
				value = spell(op, "(a > 0.5)", "(b > 0.5)", "")
			}
			if op.IsMask() {
				value = fmt.Sprintf("real(%s)", value)
			}
			t.linef("if (op == %du) result = %s;", op, value)
		}
		t.linef("return result;")
	}, "}")
	t.linef("\n%s", tapeSource)
	return t.String()
}

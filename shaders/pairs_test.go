//go:build cgo && !darwin

package shaders_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/gpu"
	"github.com/dynatlas/dynatlas/internal/compile/ir"
	"github.com/dynatlas/dynatlas/internal/compile/kernel"
	"github.com/dynatlas/dynatlas/internal/compile/launch"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/shaders"
)

// TestPairs takes each stage in testdata/pairs/NAME.ir, compares its main function with
// NAME.comp, and runs it on the orbits that the file lists. Run it with -update to accept a change.
func TestPairs(t *testing.T) {
	engine, err := gpu.Open(orbit.Choice{})
	if err != nil {
		t.Fatal(err)
	}
	defer engine.Close()
	paths, _ := filepath.Glob("testdata/pairs/*.ir")
	covered := map[ir.Op]bool{}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			p := readPair(t, path)
			ir.Blocks(p.stage.Body, func(b *ir.Block) {
				for _, in := range b.Code {
					covered[in.Op] = true
				}
			})
			p.compare(t, strings.TrimSuffix(path, ".ir")+".comp")
			p.run(t, engine.(kernel.Backend))
		})
	}
	for op := range ir.Ops {
		if !covered[op] && !strings.Contains(flag.Lookup("test.run").Value.String(), "/") {
			t.Errorf("no pair has the operation %v", op)
		}
	}
}

// pair is a stage, and for each orbit the values that it loads, those that it stores, and its route.
type pair struct {
	program      *ir.Program
	stage        *ir.Stage
	args         []int
	given, gives [][]float64
	routed       [3]int // the orbits that each list gets

	// These follow the line that is being read.
	t      *testing.T
	bodies []*[]ir.Statement
	block  *ir.Block
	names  []string
}

func (p *pair) compare(t *testing.T, path string) {
	source := shaders.Stage(launch.NewLayout(p.program, launch.LongestCompiled(p.program)), p.stage, 1)
	source = source[strings.Index(source, "void main"):]
	if flag.Lookup("update").Value.String() == "true" {
		if err := os.WriteFile(path, []byte(source), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if golden, err := os.ReadFile(path); err != nil || string(golden) != source {
		t.Errorf("%s is not what is generated now (%v):\n%s", path, err, source)
	}
}

func (p *pair) run(t *testing.T, backend kernel.Backend) {
	runner, err := backend.Load(t.Context(), p.program)
	if err != nil {
		t.Fatal(err)
	}
	defer runner.Close()
	inputs := make([][]float64, len(p.stage.Loads))
	for _, row := range p.given {
		for i := range inputs {
			inputs[i] = append(inputs[i], row[i])
		}
	}
	err = runner.Each(t.Context(), len(p.given), func(m kernel.Machine, _, _ int) {
		m.Begin(len(p.given), inputs)
		m.Run(p.stage, 0, []kernel.List{1, 2, 3}, p.args...)
		m.Read(p.stage.Stores, func(i int, column []float64) {
			for k, got := range column {
				if want := p.gives[k][i]; fmt.Sprint(got) != fmt.Sprint(want) {
					t.Errorf("given %v, variable %d is %v, want %v", p.given[k], p.stage.Stores[i], got, want)
				}
			}
		})
		var got [3]int
		for i := range got { // a charge of one iterate counts a list
			before, list := m.Charged(), kernel.List(i+1)
			m.Charge(list, 1)
			m.Run(p.stage, list, slices.Repeat([]kernel.List{kernel.Nowhere}, 3), p.args...)
			m.Read(nil, func(int, []float64) {})
			got[i] = int(m.Charged() - before)
		}
		if got != p.routed {
			t.Errorf("the lists hold %v, want %v", got, p.routed)
		}
	})
	if err != nil || len(p.given) == 0 {
		t.Errorf("%d orbits were given: %v", len(p.given), err)
	}
}

// readPair reads the form that testdata/pairs/README.md describes.
func readPair(t *testing.T, path string) *pair {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	stage := &ir.Stage{Name: "pair", Registers: 8, Route: ir.NoVar}
	p := &pair{t: t, program: &ir.Program{Vars: 32, Stages: []*ir.Stage{stage}}, stage: stage, bodies: []*[]ir.Statement{&stage.Body}}
	for line := range strings.Lines(string(text)) {
		if words := strings.Fields(line); len(words) > 0 && words[0] != "#" {
			p.line(words[0], words[1:])
		}
	}
	p.program.Inputs, stage.Args = stage.Loads, len(p.args)
	if err := p.program.Validate(); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *pair) line(first string, words []string) {
	switch first {
	case "fp32":
		p.program.FP32 = true
	case "table":
		p.program.Table = numbers[float64](p, words)
	case "array":
		n := numbers[int](p, words)
		p.program.Arrays = append(p.program.Arrays, ir.Array{First: ir.Var(n[0]), Len: n[1]})
	case "args":
		p.args = numbers[int](p, words)
	case "loads":
		p.stage.Loads = numbers[ir.Var](p, words)
	case "stores":
		p.stage.Stores = numbers[ir.Var](p, words)
	case "route":
		p.stage.Route, p.stage.Routes = p.ref(words[0]).Var, copy(p.routed[:], numbers[int](p, words[1:]))
	case "orbit":
		arrow := slices.Index(words, "->")
		p.given, p.gives = append(p.given, numbers[float64](p, words[:arrow])), append(p.gives, numbers[float64](p, words[arrow+1:]))
	case "loop":
		loop := &ir.Loop{Counter: p.integer(words[0]).Terms[0].Register, To: p.integer(words[1]), Most: 100, While: ir.NoVar}
		if len(words) > 2 {
			loop.While = p.ref(words[3]).Var
		}
		p.add(loop)
		p.bodies, p.block = append(p.bodies, &loop.Body), nil
	case "end":
		p.bodies, p.block = p.bodies[:len(p.bodies)-1], nil
	case "set":
		p.block.Stores = append(p.block.Stores, ir.Store{Ref: p.ref(words[0]), Value: int32(slices.Index(p.names, words[1]))})
	default:
		p.instruction(first, words[1], words[2:])
	}
}

func (p *pair) add(s ir.Statement) {
	body := p.bodies[len(p.bodies)-1]
	*body = append(*body, s)
}

func (p *pair) instruction(name, operation string, words []string) {
	if p.block == nil {
		p.block, p.names = &ir.Block{}, nil
		p.add(p.block)
	}
	var in ir.Instr
	for in.Op < ir.Ops && in.Op.String() != operation {
		in.Op++
	}
	switch in.Op {
	case ir.Const:
		in.Value = numbers[float64](p, words)[0]
	case ir.Register:
		in.Value = float64(p.integer(words[0]).Terms[0].Register)
	case ir.Read:
		in.Ref = p.ref(words[0])
	default:
		for k, word := range words {
			in.Args[k] = int32(slices.Index(p.names, word))
		}
	}
	p.block.Code, p.names = append(p.block.Code, in), append(p.names, name)
}

func (p *pair) integer(text string) (sum ir.Int) {
	for term := range strings.SplitSeq(text, "+") {
		register, isRegister := strings.CutPrefix(term, "r")
		if n := numbers[int](p, []string{register})[0]; isRegister {
			sum = sum.Plus(ir.InRegister(n))
		} else {
			sum.Const += n
		}
	}
	return sum
}

func (p *pair) ref(text string) ir.Ref {
	i := p.integer(text)
	return ir.Ref{Var: ir.Var(i.Const), Index: ir.Int{Terms: i.Terms}}
}

func numbers[T float64 | int | ir.Var](p *pair, words []string) (all []T) {
	for _, word := range words {
		x, err := strconv.ParseFloat(word, 64)
		if err != nil {
			p.t.Fatal(err)
		}
		all = append(all, T(x))
	}
	return all
}

package shaders

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/compile/kernel"
	"github.com/dynatlas/dynatlas/internal/compile/launch"
	"github.com/dynatlas/dynatlas/internal/engine/enginetest"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

var update = flag.Bool("update", false, "rewrite the golden shaders")

const logistic = "param discard = 3 in [2, 4]\nstate gl_Position = 0.3 in [0, 1] # a comment\ngl_Position' = discard*gl_Position*(1 - gl_Position)"

// sources returns the shaders of a problem by file name, with as many ways as asked where a stage allows it.
// With several, they are also guarded.
func sources(p *orbit.Problem, ways int) map[string]string {
	program := kernel.Program(p)
	layout := launch.NewLayout(program, launch.LongestCompiled(program))
	layout.Guarded = ways > 1
	all := map[string]string{"interpreter.comp": Interpreter(p.FP32), "router.comp": Router(), "slicer.comp": Slicer(), "pixels.comp": Pixels(p.FP32)}
	for _, stage := range layout.Stages() {
		all[stage.Name+".comp"] = Stage(layout, stage, 1)
		if ways > 1 && layout.CanInterleave(stage) {
			all[stage.Name+"-interleaved.comp"] = Stage(layout, stage, ways)
		}
	}
	return all
}

// TestGolden shows a change of the shaders in review. Run it with -update to accept one.
func TestGolden(t *testing.T) {
	for name, source := range sources(&enginetest.NewPlane(t, logistic, 1, 1).Problem, 1) {
		path := filepath.Join("testdata", name)
		if *update {
			if err := os.WriteFile(path, []byte(source), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if golden, err := os.ReadFile(path); err != nil || string(golden) != source {
			t.Errorf("%s is not what is generated now (%v)", path, err)
		}
		for _, text := range []string{"discard", "gl_Position", "a comment"} {
			if strings.Contains(source, text) {
				t.Errorf("the model's %q is in %s", text, name)
			}
		}
	}
}

func TestShadersAreValidGLSL(t *testing.T) {
	files, _ := filepath.Glob("testdata/*.comp")
	dir := t.TempDir()
	for i, text := range []string{logistic, enginetest.RandomModel(3, 2), enginetest.RandomModel(2, 3), enginetest.Ring(16)} {
		if testing.Short() && i > 0 {
			break
		}
		for _, single := range []bool{false, true} {
			b := enginetest.NewPlane(t, text, 1, 1).ObserveAll()
			b.FP32 = single
			for name, source := range sources(&b.Problem, 2) {
				files = append(files, filepath.Join(dir, fmt.Sprint(i, "-", single, "-", name)))
				if err := os.WriteFile(files[len(files)-1], []byte(source), 0o644); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
	if output, err := exec.Command("glslangValidator", files...).CombinedOutput(); err != nil {
		t.Errorf("glslangValidator: %v\n%s", err, output)
	}
}

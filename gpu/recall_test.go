//go:build cgo && !darwin

package gpu

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/go-gl/gl/v4.3-core/gl"

	"github.com/dynatlas/dynatlas/gpu/internal/cache"
	"github.com/dynatlas/dynatlas/internal/engine/enginetest"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

const logistic = "param a = 3 in [2.5, 4]\nstate x = 0.3 in [0, 1]\nx' = a*x*(1 - x)"

func TestASecondRunStartsWithoutWaiting(t *testing.T) {
	dir := t.TempDir()
	t.Setenv(cache.Variable, dir)
	b := enginetest.NewPlane(t, logistic, 16, 8)
	b.Tune, b.Orbits = true, math.MaxInt
	start := func() (*engine, orbit.Usage) {
		e := openForLong(t)
		prepared(t, e, &b.Problem)
		return e, e.Usage()
	}
	first, cold := start()
	second, warm := start()
	if cold.Waits <= 2*timings || warm.Waits != 0 || second.Device() != first.Device() {
		t.Errorf("the runs wait %d and %d times, on %+v and %+v", cold.Waits, warm.Waits, first.Device(), second.Device())
	}
	formats := 0
	second.thread.cleanUp(func() { formats = integer(gl.NUM_PROGRAM_BINARY_FORMATS) })
	if compiled := second.usage.compilations.Load(); formats > 0 && compiled != 0 {
		t.Errorf("the second run compiles %d shaders", compiled)
	}
	sameAsCPU(t, second, b)
	if used := usageOf(second, func() { second.Tested() }); used.Waits == 0 || !second.Device().Exact {
		t.Errorf("asked to test anew, it used %+v, and is %+v", used, second.Device())
	}

	files, _ := filepath.Glob(filepath.Join(dir, "*"))
	for _, file := range files {
		if err := os.Truncate(file, 40); err != nil {
			t.Fatal(err)
		}
	}
	if e := openFirst(t); e.Usage().Waits == 0 || !e.Device().Exact {
		t.Errorf("with a damaged cache it used %+v, and is %+v", e.Usage(), e.Device())
	}
}

func TestABinaryThatTheDriverDeclinesIsCompiledAnew(t *testing.T) {
	t.Setenv(cache.Variable, t.TempDir())
	e := openFirst(t)
	const source = "#version 430 core\nlayout(local_size_x = 1) in;\nvoid main() {}"
	e.cache.Put([]byte("another driver's format"), "binary", source)
	before := e.usage.compilations.Load()
	err := e.thread.do(func() error {
		_, err := e.compile(source)
		return err
	})
	if compiled := e.usage.compilations.Load() - before; err != nil || compiled != 1 {
		t.Errorf("got %v after %d compilations", err, compiled)
	}
}

func TestAShortRunIsNotTuned(t *testing.T) {
	e := openForLong(t)
	e.speed = 1e13 // of a large GPU, for which a million pixels take milliseconds
	b := enginetest.NewPlane(t, logistic, 1, 1)
	b.Tune, b.Orbits = true, 1<<20
	if used := usageOf(e, func() { prepared(t, e, &b.Problem) }); used.Waits != 0 {
		t.Errorf("it waits %d times", used.Waits)
	}
}

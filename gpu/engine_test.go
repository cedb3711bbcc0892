//go:build cgo && !darwin

package gpu

import (
	"testing"

	"github.com/dynatlas/dynatlas/internal/enginetest"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// openFirst opens the first device that works. A machine without one fails the tests.
func openFirst(t *testing.T) *engine {
	t.Helper()
	adapters, err := listAdapters()
	for i, a := range adapters {
		var e *engine
		if e, err = openAdapter(i, a); err == nil {
			t.Cleanup(e.Close)
			return e
		}
	}
	t.Fatalf("no OpenGL device: %v", err)
	return nil
}

func TestConformance(t *testing.T) {
	enginetest.Run(t, orbit.Engine(openFirst(t)))
}

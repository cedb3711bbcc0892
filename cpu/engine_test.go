package cpu_test

import (
	"testing"

	"github.com/dynatlas/dynatlas/cpu"
	"github.com/dynatlas/dynatlas/internal/enginetest"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

func TestConformance(t *testing.T) {
	enginetest.Run(t, cpu.Open(orbit.Choice{}))
}

package engine

import (
	"github.com/dynatlas/dynatlas/cpu"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// Host returns the engine that follows single orbits for device: device itself,
// unless that is a GPU, which they would leave idle. It needs no closing.
func (r Request) Host(device orbit.Engine) orbit.Engine {
	if device.Device().Backend != GPU {
		return device
	}
	return cpu.Open(orbit.Choice{Threads: r.Cores()})
}

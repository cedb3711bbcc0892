package bench

import (
	"runtime"

	"github.com/dynatlas/dynatlas/cpu"
	"github.com/dynatlas/dynatlas/internal/orbit"
)

// Machine names the host. Each Result names its own device and driver.
type Machine struct {
	Processor string `json:"processor"`
	Cores     int    `json:"cores"` // that the process may use
	System    string `json:"system"`
	Go        string `json:"go"`
}

func thisMachine() Machine {
	return Machine{
		Processor: cpu.Open(orbit.Choice{}).Device().Name,
		Cores:     runtime.GOMAXPROCS(0),
		System:    runtime.GOOS + "/" + runtime.GOARCH,
		Go:        runtime.Version(),
	}
}

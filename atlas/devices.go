package atlas

import (
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/report"
)

type (
	// DevicesReport is the report of [Devices].
	DevicesReport = report.Devices
	// ListedDevice is an engine or a GPU.
	ListedDevice = report.ListedDevice
)

// Devices lists where this machine can compute. It runs each GPU's self-test.
func Devices() *DevicesReport {
	devices, noOpenGL := engine.Devices()
	list := new(DevicesReport)
	for _, d := range devices {
		list.Devices = append(list.Devices, report.ListDevice(d))
	}
	if noOpenGL != nil {
		list.NoGPU = noOpenGL.Error()
	}
	return list
}

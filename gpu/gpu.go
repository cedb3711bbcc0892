// Package gpu runs the kernel's stages as OpenGL compute shaders. It is the only
// package that needs cgo, and without cgo it says so.
package gpu

import "github.com/dynatlas/dynatlas/internal/orbit"

// Devices lists the OpenGL devices, each with its Fault if it does not open or
// fails the self-test. The error says what is missing if there are none.
func Devices() ([]orbit.Device, error) { return devices() }

// Open opens the device choice.Device, and runs the self-test. The caller must
// close the engine, after its solvers.
func Open(choice orbit.Choice) (orbit.Engine, error) { return open(choice) }

// HasHardware reports, without opening any, whether a device may be more than a software renderer.
func HasHardware() bool { return hasHardware() }

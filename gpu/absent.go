//go:build !cgo || darwin

package gpu

import (
	"errors"
	"runtime"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

func whyAbsent() error {
	if runtime.GOOS == "darwin" {
		return errors.New("macOS stops at OpenGL 4.1, which has no compute shaders; use --backend cpu")
	}
	return errors.New("this is a CPU-only build, made without cgo; install the build with OpenGL, or use --backend cpu")
}

// Adapters says why this build has none.
func Adapters() ([]orbit.Device, error) { return nil, whyAbsent() }

// Devices says why this build has none.
func Devices() ([]orbit.Device, error) { return nil, whyAbsent() }

// Open says why this build has no device.
func Open(orbit.Choice) (orbit.Engine, error) { return nil, whyAbsent() }

// HasHardware is false in this build.
func HasHardware() bool { return false }

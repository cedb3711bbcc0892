//go:build cgo && !darwin && (windows || glfw)

package gpu

import (
	"fmt"
	"runtime"
	"sync"
	"unsafe"

	"github.com/go-gl/glfw/v3.3/glfw"
)

// windowJobs run on one thread of the system, since GLFW starts and makes its windows on one.
var windowJobs = sync.OnceValue(func() chan<- func() {
	jobs := make(chan func())
	go func() {
		runtime.LockOSThread()
		for job := range jobs {
			job()
		}
	}()
	return jobs
})

// withWindows runs job on that thread. GLFW's binding reports some faults by a panic.
func withWindows(job func() error) error {
	result := make(chan error)
	windowJobs() <- func() {
		defer func() {
			if fault := recover(); fault != nil {
				result <- fmt.Errorf("%v", fault)
			}
		}()
		result <- job()
	}
	return <-result
}

// listAdapters knows only the GPU that drives the display.
var listAdapters = sync.OnceValues(func() ([]adapter, error) {
	err := withWindows(func() error {
		if err := glfw.Init(); err != nil {
			return err
		}
		glfw.WindowHint(glfw.Visible, glfw.False)
		glfw.WindowHint(glfw.ContextVersionMajor, 4)
		glfw.WindowHint(glfw.ContextVersionMinor, 3)
		glfw.WindowHint(glfw.OpenGLProfile, glfw.OpenGLCoreProfile)
		glfw.WindowHint(glfw.ContextRobustness, glfw.LoseContextOnReset)
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("this build reaches OpenGL through a display, and none opens (%w); use --backend cpu", err)
	}
	return []adapter{{name: "the display's GPU", cudaIndex: -1, open: openHiddenWindow}}, nil
})

func openHiddenWindow() (func(), error) {
	var window *glfw.Window
	err := withWindows(func() (err error) {
		window, err = glfw.CreateWindow(1, 1, "dynatlas", nil, nil)
		return err
	})
	if err != nil || window == nil {
		return nil, fmt.Errorf("it lacks OpenGL 4.3 (%v); install the GPU's own driver", err) //nolint:errorlint // err may be nil
	}
	window.MakeContextCurrent()
	return func() {
		glfw.DetachCurrentContext()
		_ = withWindows(func() error { window.Destroy(); return nil }) // a display that has gone took the window along
	}, nil
}

func procAddress(name string) unsafe.Pointer { return glfw.GetProcAddress(name) }

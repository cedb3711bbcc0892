//go:build cgo && !darwin

package gpu

// adapter is a device that may or may not open. Each way of making contexts has
// its own listAdapters and procAddress, behind a build tag.
type adapter struct {
	name      string // what is known without a context
	cudaIndex int    // or -1
	uuid      string
	software  bool

	// open makes an OpenGL 4.3 core context current on the calling thread, and
	// returns a function that destroys it on that thread.
	open func() (destroy func(), err error)
}

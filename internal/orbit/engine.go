package orbit

import "context"

// Device describes where an engine computes.
type Device struct {
	Backend  string // "gpu", "cpu" or "reference"
	Name     string
	Driver   string // the OpenGL version, or the instruction set
	Software bool   // an OpenGL renderer that runs on the CPU
	Exact    bool   // its fp64 results equal, bit for bit, those of every other exact device

	// The rest concerns OpenGL devices only.
	Index     int    // its place in the list of devices
	CUDAIndex int    // the number that CUDA gives it, or -1
	UUID      string // in hexadecimal, or empty
	Batch     int    // the orbits that it takes at once
	Fault     string // why it cannot be used, or empty
}

// Choice says how to open an engine.
type Choice struct {
	Device   int  // gpu: a Device.Index
	Threads  int  // cpu, reference: 0 for all cores
	Portable bool // cpu: interpret the stages even where machine code could run
}

// Engine is an open device.
type Engine interface {
	Device() Device

	// Compile is for a Solver to call.
	Compile(ctx context.Context, p *Problem) (Program, error)

	Close()
}

// Program is a compiled Problem. Its methods take any number of
// orbits, with a column of count values for each of Problem.Inputs, and return
// soon after ctx is cancelled. An orbit's result depends on its inputs alone.
//
// They are safe for concurrent use. A device is kept busy by two or three calls
// in flight, of 2^16 orbits or more each, and of Device.Batch.
type Program interface {
	Solve(ctx context.Context, budget Budget, count int, inputs [][]float64) (*Results, error)

	// Trace iterates plainly from the start. It returns the states after skip,
	// skip+1, … skip+length-1 iterates, indexed
	// [step][state][orbit]. It tests for neither escape nor constraints.
	Trace(ctx context.Context, count int, inputs [][]float64, skip, length int) ([][][]float64, error)

	Close()
}

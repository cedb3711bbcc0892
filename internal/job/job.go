// Package job describes what to compute, and resolves the description into what
// engines and stores take. Flags, job files and the Go API all fill the same
// types, so each setting is checked in one place. Every error is a usage error.
package job

import "github.com/dynatlas/dynatlas/model"

// Setup says which orbits of which model are meant. Whatever is nil or zero
// takes the model's default, or else the program's.
type Setup struct {
	Model *model.Model

	Set   map[string]float64 // parameters
	Start map[string]float64 // states

	Transient, Steps, MaxPeriod *int
	Escape                      *float64

	Precision int // 64 or 32
	Observe   []string
}

// The commands that a job can stand for.
const (
	Map    = "map"
	Basins = "basins"
)

// Job describes an atlas, or a series of them.
type Job struct {
	Command string // Map or Basins
	Setup
	X, Y Axis
	Size Size

	Sweep  Sweep // Map only
	Starts int   // Map only: starts a pixel; 0 for the model's own alone
	Seed   int   // with Starts only: chooses them
	Shade  bool  // Basins only: store the time of arrival
	Box    int   // Basins only: side of the entropy's boxes in pixels; 0 for the default

	Series *Series
}

// Sweep is the direction in which pixels hand their last state on.
type Sweep string

// The directions.
const (
	NoSweep    Sweep = ""
	SweepRight Sweep = "right"
	SweepLeft  Sweep = "left"
	SweepUp    Sweep = "up"
	SweepDown  Sweep = "down"
)

// AlongRows reports whether s runs parallel to the x axis.
func (s Sweep) AlongRows() bool { return s == SweepRight || s == SweepLeft }

// Descends reports whether s runs from high values to low ones.
func (s Sweep) Descends() bool { return s == SweepLeft || s == SweepDown }

// Defaults, and the limits that docs/commands.md lists.
const (
	DefaultTransient = 2000
	DefaultSteps     = 2000
	DefaultMaxPeriod = 64
	DefaultSide      = 1024

	MaxPeriod = 4096
	MaxSteps  = 1_000_000_000
	MaxStarts = 4096
	MaxSeries = 1000
)

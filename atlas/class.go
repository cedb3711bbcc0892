package atlas

import "github.com/dynatlas/dynatlas/internal/orbit"

// Class is what an orbit does. Its number is the one in the array "class".
type Class uint8

// The classes.
const (
	Pending       Class = iota // not computed yet
	Periodic                   // it settles on an attracting cycle
	Quasiperiodic              // it fills a torus
	Chaotic                    // its largest exponent is positive
	Escaped                    // it passed the escape radius
	Undefined                  // the map gave NaN
	Unstable                   // it sits on a cycle that does not attract
	Unresolved                 // the budget was too short to tell
	Neutral                    // its cycle's largest multiplier has modulus 1
	Infeasible                 // it broke a constraint of the model
)

// String returns the class's word, such as "periodic".
func (c Class) String() string { return orbit.Class(c).String() }

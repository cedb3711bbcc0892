package atlas

import "github.com/dynatlas/dynatlas/internal/orbit"

// Class is what an orbit does. Its number is the one in the array "class", and
// its String method gives its word, such as "periodic".
type Class = orbit.Class

// The classes.
const (
	Pending       Class = orbit.Pending       // not computed yet
	Periodic      Class = orbit.Periodic      // it settles on an attracting cycle
	Quasiperiodic Class = orbit.Quasiperiodic // it fills a torus
	Chaotic       Class = orbit.Chaotic       // its largest exponent is positive
	Escaped       Class = orbit.Escaped       // it passed the escape radius
	Undefined     Class = orbit.Undefined     // the map gave NaN
	Unstable      Class = orbit.Unstable      // it sits on a cycle that does not attract
	Unresolved    Class = orbit.Unresolved    // the budget was too short to tell
	Neutral       Class = orbit.Neutral       // its cycle's largest multiplier has modulus 1
	Infeasible    Class = orbit.Infeasible    // it broke a constraint of the model
)

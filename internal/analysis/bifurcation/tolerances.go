package bifurcation

// The tolerances that several steps share. Distances are between scaled points.
const (
	roundoff   = 4e-16 // two units in the last place, which even an exact solution leaves
	negligible = 1e-14 // what some tens of roundings leave of a value that should be 0

	// samePoint is the distance within which two regular solutions are one: well
	// above their error, and below the square root of rounding, as a fold needs.
	samePoint = 1e-7

	// sameRoot is that distance where a multiplier is near 1: rounding leaves a
	// triple root uncertain by the cube root of 1e-16.
	sameRoot = 1e-4

	// onCircle is the distance from the unit circle within which a multiplier
	// is taken to lie on it. At a double root it is known to 1e-8 at best.
	onCircle = 1e-7

	// nearCritical is onCircle for a point that only bisection has located.
	nearCritical = 1e-6

	// nearBranching is how close bisection comes to a point where branches meet,
	// in place and in multipliers, before the corrector fails.
	nearBranching = 1e-3

	// nearBox is the remoteness of a point one width outside the box.
	nearBox = 1.5
)

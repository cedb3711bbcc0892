// Package orbit states what every engine is asked and what it answers. It holds
// no numerics, so the reference can use it and still be an independent check.
package orbit

import "fmt"

// Class is what an orbit does. The numbers are stored in atlases.
type Class uint8

// The classes, as docs/method.md defines them.
const (
	Pending Class = iota
	Periodic
	Quasiperiodic
	Chaotic
	Escaped
	Undefined
	Unstable
	Unresolved
	Neutral
	Infeasible
	Steady
	StrangeNonchaotic

	// ClassCount is the number of classes.
	ClassCount = iota
)

var classWords = [ClassCount]string{
	"pending", "periodic", "quasiperiodic", "chaotic", "escaped",
	"undefined", "unstable", "unresolved", "neutral", "infeasible", "steady", "strange_nonchaotic",
}

// String returns the word for c in JSON and CSV.
func (c Class) String() string {
	if c >= ClassCount {
		return fmt.Sprintf("class %d", uint8(c))
	}
	return classWords[c]
}

// Bounded reports whether an orbit of class c has a last state and exponents.
func (c Class) Bounded() bool {
	return c != Pending && c != Escaped && c != Undefined && c != Infeasible
}

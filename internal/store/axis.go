package store

import (
	"fmt"
	"math"
)

// MaxSide is the most pixels that an axis may have.
const MaxSide = 1 << 20

// Axis is one side of an atlas. The y axis of a strip has no Name, and its
// range only serves to number its rows.
type Axis struct {
	Name  string  `json:"name"`
	State bool    `json:"state"` // a start value, not a parameter
	Lo    float64 `json:"lo"`
	Hi    float64 `json:"hi"`
	Size  int     `json:"size"`
	Log   bool    `json:"log"`
}

// Value returns the value at the centre of pixel i. Its bits are the same on
// every processor.
func (a Axis) Value(i int) float64 { return a.At((float64(i) + 0.5) / float64(a.Size)) }

// Values returns the values of the pixels from first up to, but without, end.
func (a Axis) Values(first, end int) []float64 {
	values := make([]float64, end-first)
	for i := range values {
		values[i] = a.Value(first + i)
	}
	return values
}

// At returns the value at a fraction of the axis: Lo at 0 and Hi at 1.
func (a Axis) At(fraction float64) float64 {
	switch {
	case fraction == 1:
		return a.Hi
	case !a.Log:
		return a.Lo + float64((a.Hi-a.Lo)*fraction)
	case fraction < 0 || fraction > 1:
		return a.Lo * math.Pow(a.Hi/a.Lo, fraction)
	}
	// The bits of math.Pow depend on the processor. So multiply the repeated
	// square roots of Hi/Lo that the binary digits of the fraction select.
	value, root := a.Lo, math.Sqrt(a.Hi)/math.Sqrt(a.Lo)
	for ; fraction > 0; root = math.Sqrt(root) {
		if fraction *= 2; fraction >= 1 {
			value *= root
			fraction--
		}
	}
	return value
}

// Fraction is the inverse of At.
func (a Axis) Fraction(value float64) float64 {
	if a.Log {
		return (math.Log(value) - math.Log(a.Lo)) / (math.Log(a.Hi) - math.Log(a.Lo))
	}
	return (value - a.Lo) / (a.Hi - a.Lo)
}

func (a Axis) check() error {
	switch {
	case a.Size < 1 || a.Size > MaxSide:
		return fmt.Errorf("a side of %d pixels is outside the limit of 1 to %d", a.Size, MaxSide)
	case a.Name == "":
		return nil
	case !(a.Lo < a.Hi) || math.IsInf(a.Hi-a.Lo, 0):
		return fmt.Errorf("the range %v:%v of %s is not finite and rising", a.Lo, a.Hi, a.Name)
	case a.Log && a.Lo <= 0:
		return fmt.Errorf("the logarithmic axis %s starts at %v, which is not positive", a.Name, a.Lo)
	}
	return checkName(a.Name)
}

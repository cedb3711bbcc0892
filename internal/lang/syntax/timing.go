package syntax

// Timing says what a step and an iterate of a system are. A step applies the
// updates once. An iterate applies the map whose cycles are sought: it is one
// step, or with a clock one forcing cycle. Budgets, periods and traces count
// iterates, and exponents are rates for one step.
type Timing struct {
	Clock int // the steps in a forcing cycle, or 0 without a clock
}

// Timing returns the timing of s.
func (s *System) Timing() Timing {
	if s.Clock == nil {
		return Timing{}
	}
	return Timing{s.Clock.Period}
}

// Steps returns the steps in so many iterates.
func (t Timing) Steps(iterates int) int { return iterates * max(t.Clock, 1) }

// Iterates returns the whole iterates in so many steps.
func (t Timing) Iterates(steps int) int { return steps / max(t.Clock, 1) }

// Unit returns the user's word for iterates.
func (t Timing) Unit() string {
	if t.Clock > 0 {
		return "forcing cycles"
	}
	return "steps"
}

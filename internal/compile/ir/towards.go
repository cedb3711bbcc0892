package ir

// Towards returns v + share·(target - v), as fp64 computes it. In fp32 it carries the
// rounding errors along, and so all but always gives that result rounded once.
func (v Value) Towards(target Value, share float64) Value {
	if v.b.format != single {
		return v.Add(target.Sub(v).Times(share))
	}
	leading := single.round(share)
	gap, gapError := twoSum(target, v.Neg())
	move, moveError := twoProduct(gap, v.b.Const(leading))
	sum, sumError := twoSum(v, move)
	return sum.Add(sumError.Add(moveError.Add(gapError.Times(leading).Add(gap.Times(share - leading)))))
}

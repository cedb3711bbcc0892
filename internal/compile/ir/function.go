package ir

import (
	"math"

	"github.com/dynatlas/dynatlas/internal/lang/syntax"
)

// function applies an operation of the language, with the chain rule.
func (s *Step) function(op syntax.Op, args []dual) dual {
	if len(args) == 1 {
		value, slope := s.unary(op, args[0].Value)
		return chain(value, args, slope)
	}
	x, y := args[0].Value, args[1].Value
	one := x.b.Const(1)
	switch op {
	case syntax.Add:
		return chain(x.Add(y), args, is(one), is(one))
	case syntax.Sub:
		return chain(x.Sub(y), args, is(one), one.Neg)
	case syntax.Mul:
		return chain(x.Mul(y), args, is(y), is(x))
	case syntax.Div:
		quotient := x.Div(y)
		return chain(quotient, args, y.Inverse, func() Value { return quotient.Mul(y.Inverse()).Neg() })
	case syntax.Pow:
		return power(args[0], args[1])
	case syntax.Mod:
		return chain(x.mod(y), args, is(one), func() Value { return x.Div(y).Floor().Neg() })
	case syntax.Atan2:
		scale := func() Value { return x.Square().Add(y.Square()).Inverse() }
		return chain(atan2(x, y), args, func() Value { return y.Mul(scale()) }, func() Value { return x.Mul(scale()).Neg() })
	case syntax.Min:
		return choose(takesSecond(y.Less(x), y), args[1], args[0])
	case syntax.Max:
		return choose(takesSecond(x.Less(y), y), args[1], args[0])
	case syntax.If:
		return choose(x.NonZero(), args[1], args[2])
	}
	return dual{Value: relation(op, x, y).Number()}
}

func relation(op syntax.Op, x, y Value) Value {
	switch op {
	case syntax.Less:
		return x.Less(y)
	case syntax.LessEqual:
		return x.LessEqual(y)
	case syntax.Greater:
		return y.Less(x)
	case syntax.GreaterEqual:
		return y.LessEqual(x)
	case syntax.Equal:
		return x.Equal(y)
	case syntax.NotEqual:
		return x.Equal(y).Not()
	case syntax.And:
		return x.NonZero().And(y.NonZero())
	case syntax.Or:
		return x.NonZero().Or(y.NonZero())
	}
	panic("ir: unknown operation on two values")
}

// unary returns a function's value, and a way to its slope unless it is flat.
func (s *Step) unary(op syntax.Op, x Value) (value Value, slope func() Value) {
	arcSlope := func() Value { return x.From(1).Mul(x.Plus(1)).Sqrt().Inverse() }
	switch op {
	case syntax.Neg:
		return x.Neg(), x.b.Const(1).Neg
	case syntax.Abs:
		return x.Abs(), func() Value { return x.Below(0).Choose(-1, 1) }
	case syntax.Sqrt:
		return x.Sqrt(), func() Value { return x.b.Const(0.5).Div(x.Sqrt()) }
	case syntax.Exp:
		return x.Exp(), x.Exp
	case syntax.Log:
		return x.Log(), x.Inverse
	case syntax.Log10:
		return x.log10(), func() Value { return x.b.Const(1 / math.Ln10).Div(x) }
	case syntax.Sin:
		sin, cos := s.reduce(x).sinCos()
		return sin, is(cos)
	case syntax.Cos:
		sin, cos := s.reduce(x).sinCos()
		return cos, sin.Neg
	case syntax.Tan:
		tan := s.reduce(x).tan()
		return tan, func() Value { return tan.Square().Plus(1) }
	case syntax.Asin:
		return x.asin(), arcSlope
	case syntax.Acos:
		return x.acos(), func() Value { return arcSlope().Neg() }
	case syntax.Atan:
		return atan2(x, x.b.Const(1)), func() Value { return x.Square().Plus(1).Inverse() }
	case syntax.Sinh:
		return x.sinh(), x.cosh
	case syntax.Cosh:
		return x.cosh(), x.sinh
	case syntax.Tanh:
		tanh, slope := x.tanh()
		return tanh, is(slope)
	case syntax.Floor:
		return x.Floor(), nil
	case syntax.Ceil:
		return x.ceil(), nil
	case syntax.Round:
		return x.round(), nil
	case syntax.Sign:
		return x.sign(), nil
	case syntax.Not:
		return x.NonZero().Not().Number(), nil
	}
	panic("ir: unknown operation on one value")
}

func (s *Step) reduce(x Value) reduced {
	angle, lost := x.reduce(s.model.thorough)
	s.Lost = s.Lost.Or(lost)
	return angle
}

// power returns x^y. At x = 0 its slopes are their limits from the right.
func power(x, y dual) dual {
	b := x.b
	value := x.pow(y.Value)
	if n, whole := wholeExponent(y.Value); whole {
		if n == 0 {
			return dual{Value: value}
		}
		lower := x.wholePower(n - 1)
		return chain(value, []dual{chain(value, []dual{x}, is(lower))}, is(y.Value))
	}
	return chain(value, []dual{x, y}, func() Value {
		atZero := y.Above(1).Or(y.Is(0)).Select(b.Const(0), y.Is(1).Select(b.Const(1), y.Mul(b.Inf())))
		return x.Is(0).Select(atZero, y.Mul(value.Div(x.Value)))
	}, func() Value { return value.Is(0).Select(value, value.Mul(x.Log())) })
}

func is(v Value) func() Value { return func() Value { return v } }

package model_test

import (
	"errors"
	"fmt"

	"github.com/dynatlas/dynatlas/model"
)

func ExampleParse() {
	m, err := model.Parse("delayed", []byte(`
		param r = 2.1 in [1.5, 2.3]
		state x = 0.3 in [0, 1]
		x(n+1) = r x(n) (1 - x(n-1))`))
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(m.Params(), m.States())
	// Output: [r] [x x_prev]
}

func ExampleError() {
	_, err := model.Parse("logistic.map", []byte("param r = 3.7\nstate x = 0.4\nx' = rx*(1 - x)"))
	fmt.Println(err)
	// Output:
	// logistic.map:3:6: unknown name "rx"; for a product, write r*x
	//     x' = rx*(1 - x)
	//          ^
}

func ExampleErrorList() {
	_, err := model.Parse("henon.map", []byte("param a = 1,4\nstate x = 0, y = 0\nx' = 1 - a*x^2 + Y"))
	if list, ok := errors.AsType[model.ErrorList](err); ok {
		for _, fault := range list {
			fmt.Println(fault.Line, fault.Column, fault.Message)
		}
	}
	// Output:
	// 1 12 a number has no comma; write 1,4 as 1.4
	// 2 14 the state y has no update; add a line y' = …, or make it a param
	// 3 18 unknown name "Y"; did you mean y? Names are case-sensitive
}

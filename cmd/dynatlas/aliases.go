package main

import "github.com/dynatlas/dynatlas/internal/report"

// Short names for the commands that do not yet print a typed report.

type (
	object = report.Object
	member = report.Member
)

var percent, roughly, bigNumber = report.Percent, report.Duration, report.Amount

func joinEach[T any](values []T, text func(i int, value T) string) string {
	return report.Join(values, text)
}

package atlas_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/model"
)

// The logistic map doubles its period at r = 3 and at r = 1 + √6.
func ExamplePoints() {
	logistic, err := model.Builtin("logistic")
	if err != nil {
		log.Fatal(err)
	}
	job := atlas.Job{Model: logistic, X: atlas.Axis{Name: "r", Lo: 2.5, Hi: 3.5}}
	report, err := atlas.Points(context.Background(), job, atlas.PointsOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, b := range report.Bifurcations {
		fmt.Printf("%s %s of period %d at r = %.6f\n", b.Criticality, b.Type, b.Period, b.Value)
	}
	// Output:
	// supercritical flip of period 1 at r = 3.000000
	// supercritical flip of period 2 at r = 3.449490
}

// The fixed point of the Hénon map flips on the curve a = 3(1 - b)²/4.
func ExampleCurves() {
	henon, err := model.Builtin("henon")
	if err != nil {
		log.Fatal(err)
	}
	dir, remove := temporaryFolder()
	defer remove()

	ctx, options := context.Background(), atlas.Options{Backend: "cpu", NoFigures: true}
	job := atlas.Job{Model: henon, X: atlas.Axis{Name: "a", Lo: 0.2, Hi: 0.8}, Y: atlas.Axis{Name: "b", Hi: 0.2}, Width: 8, Height: 8}
	if _, err := atlas.Run(ctx, job, dir, options); err != nil {
		log.Fatal(err)
	}
	report, err := atlas.Curves(ctx, dir, atlas.CurvesOptions{Options: options})
	if err != nil {
		log.Fatal(err)
	}
	for _, curve := range report.Curves {
		from, to := curve.Points[0][0], curve.Points[len(curve.Points)-1][0]
		fmt.Printf("%s of period %d for a from %.2f to %.2f\n", curve.Type, curve.Period, min(from, to), max(from, to))
	}
	// Output:
	// flip of period 1 for a from 0.48 to 0.75
}

func ExampleDiagram() {
	logistic, err := model.Builtin("logistic")
	if err != nil {
		log.Fatal(err)
	}
	dir, remove := temporaryFolder()
	defer remove()

	job := atlas.Job{Model: logistic, X: atlas.Axis{Name: "r", Lo: 2.6, Hi: 3.4}, Width: 8}
	options := atlas.DiagramOptions{Options: atlas.Options{Backend: "cpu", NoFigures: true}, Output: atlas.Output{Dir: dir}}
	report, err := atlas.Diagram(context.Background(), job, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %s at r = %.3f\n", report.Classes, report.Bifurcations[0].Type, report.Bifurcations[0].Value)
	// Output:
	// map[periodic:8] flip at r = 3.000
}

package atlas_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/model"
)

func temporaryFolder() (dir string, remove func()) {
	dir, err := os.MkdirTemp("", "atlas")
	if err != nil {
		log.Fatal(err)
	}
	return dir, func() { _ = os.RemoveAll(dir) }
}

// The logistic map doubles its period at r = 3 and at r = 1 + √6.
func ExampleRun() {
	logistic, err := model.Parse("logistic", []byte(`
		param r = 3.2
		state x = 0.4
		x' = r*x*(1 - x)
	`))
	if err != nil {
		log.Fatal(err)
	}
	dir, remove := temporaryFolder()
	defer remove()

	job := atlas.Job{Model: logistic, X: atlas.Axis{Name: "r", Lo: 2.75, Hi: 3.95}, Width: 4, Height: 1}
	result, err := atlas.Run(context.Background(), job, dir, atlas.Options{NoFigures: true})
	if err != nil {
		log.Fatal(err)
	}
	rates, _ := result.Coordinates()
	for column, r := range rates {
		pixel, err := result.At(column, 0)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("r = %.1f: %s, period %d\n", r, pixel.Class, pixel.Period)
	}
	// Output:
	// r = 2.9: periodic, period 1
	// r = 3.2: periodic, period 2
	// r = 3.5: periodic, period 4
	// r = 3.8: chaotic, period 0
}

// The Hénon map contracts areas by b in every step, so its exponents add up to ln b.
func ExampleResult_Read() {
	henon, err := model.Builtin("henon")
	if err != nil {
		log.Fatal(err)
	}
	dir, remove := temporaryFolder()
	defer remove()

	job := atlas.Job{
		Model: henon,
		X:     atlas.Axis{Name: "a", Lo: 1, Hi: 1.4},
		Y:     atlas.Axis{Name: "b", Lo: 0.05, Hi: 0.25},
		Width: 2, Height: 2,
		Steps: new(5000),
	}
	options := atlas.Options{NoFigures: true, Progress: func(done, total int64) { fmt.Println(done, "of", total) }}
	result, err := atlas.Run(context.Background(), job, dir, options)
	if err != nil {
		log.Fatal(err)
	}
	first, err := result.Read("lyapunov1", result.Bounds())
	if err != nil {
		log.Fatal(err)
	}
	second, err := result.Read("lyapunov2", result.Bounds())
	if err != nil {
		log.Fatal(err)
	}
	for i := range first {
		fmt.Printf("%.6f\n", first[i]+second[i])
	}
	// Output:
	// 0 of 4
	// 4 of 4
	// -2.302585
	// -2.302585
	// -1.609438
	// -1.609438
}

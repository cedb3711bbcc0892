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

// A shard computes its part of the tiles, and a last run finishes the result.
func ExampleCompute() {
	logistic, err := model.Builtin("logistic")
	if err != nil {
		log.Fatal(err)
	}
	dir, remove := temporaryFolder()
	defer remove()

	job := atlas.Job{Model: logistic, X: atlas.Axis{Name: "r", Lo: 2.75, Hi: 3.95}, Width: 4, Height: 1}
	for _, shard := range []atlas.Shard{{Index: 0, Count: 1}, {}} {
		summary, err := atlas.Compute(context.Background(), job, atlas.RunOptions{Dir: dir, Shard: shard, Options: atlas.Options{NoFigures: true}})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(summary.Pixels, "computed; periods", summary.Periods)
	}
	// Output:
	// 4 computed; periods map[1:1 2:1 4:1]
	// 0 computed; periods map[1:1 2:1 4:1]
}

// The starts on either side of 0 go to the fixed point on that side.
func ExampleInfo() {
	cubic, err := model.Parse("cubic", []byte("state x = 1 in [-1, 1]\nx' = 1.25*x - x^3"))
	if err != nil {
		log.Fatal(err)
	}
	dir, remove := temporaryFolder()
	defer remove()
	job := atlas.Job{Model: cubic, Basins: true, Width: 8, Height: 1}
	if _, err := atlas.Run(context.Background(), job, dir, atlas.Options{NoFigures: true}); err != nil {
		log.Fatal(err)
	}

	summary, err := atlas.Info(context.Background(), dir)
	if err != nil {
		log.Fatal(err)
	}
	for _, a := range summary.Attractors {
		fmt.Printf("x = %.3f takes %.0f%% of the starts\n", a.Points[0][0], 100*a.Share)
	}
	// Unordered output:
	// x = -0.500 takes 50% of the starts
	// x = 0.500 takes 50% of the starts
}

// The 2-cycle of the logistic map has the multiplier 4 + 2r - r².
func ExampleOrbit() {
	logistic, err := model.Builtin("logistic")
	if err != nil {
		log.Fatal(err)
	}
	job := atlas.Job{Model: logistic, Set: map[string]float64{"r": 3.2}}
	orbit, err := atlas.Orbit(context.Background(), job, atlas.OrbitOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s, period %d, multiplier %.6f\n", orbit.Class, orbit.Period, real(orbit.Multipliers[0]))
	// Output: periodic, period 2, multiplier 0.160000
}

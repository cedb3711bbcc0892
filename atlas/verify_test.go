package atlas_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/model"
)

func ExampleResult_Verify() {
	ctx := context.Background()
	henon, err := model.Builtin("henon")
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "henon")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	result, err := atlas.Run(ctx, atlas.Job{Model: henon, Width: 12, Height: 8}, dir, atlas.Options{NoFigures: true})
	if err != nil {
		log.Fatal(err)
	}

	check, err := result.Verify(ctx, atlas.VerifyOptions{Sample: atlas.AllPixels})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(check.Checked, "checked,", check.Disagree, "disagree")
	// Output: 96 checked, 0 disagree
}

package atlas_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/model"
)

func ExampleBatch() {
	logistic, err := model.Builtin("logistic")
	if err != nil {
		log.Fatal(err)
	}
	table := strings.NewReader("r,period\n2.5,1\n2.999,2\n3.2,2\n")
	checked, err := atlas.Batch(context.Background(), atlas.Job{Model: logistic}, atlas.BatchOptions{From: table})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(checked.Agree, "agree;", checked.Disagreements)
	// Output: 2 agree; [{3 period 2 in the table, but period 1}]
}

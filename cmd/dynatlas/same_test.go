package main

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/dynatlas/dynatlas/internal/store"
)

// sameBits returns an error unless two results have the same arrays, bit for bit.
func sameBits(dirA, dirB string) error {
	a, err := store.Open(dirA)
	if err != nil {
		return err
	}
	b, err := store.Open(dirB)
	if err != nil {
		return err
	}
	if differences := a.Differences(b.Spec); len(differences) > 0 {
		return fmt.Errorf("%s and %s are of different jobs: %v", dirA, dirB, differences)
	}
	for _, array := range a.Results() {
		inA, err := store.Read[float64](a, array.Name, a.Tiles.Bounds())
		if err != nil {
			return err
		}
		inB, err := store.Read[float64](b, array.Name, b.Tiles.Bounds())
		if err != nil {
			return err
		}
		if array.Name == store.Class && slices.Contains(inA, 0) {
			return fmt.Errorf("%s has pending pixels", dirA)
		}
		if !bytes.Equal(store.Bytes(inA), store.Bytes(inB)) {
			return fmt.Errorf("%s differs between %s and %s", array.Name, dirA, dirB)
		}
	}
	return nil
}

// sameCommand, "same DIR DIR", is sameBits for a transcript.
func sameCommand(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) != 2 {
		ts.Fatalf("usage: same DIR DIR")
	}
	ts.Check(sameBits(ts.MkAbs(args[0]), ts.MkAbs(args[1])))
}

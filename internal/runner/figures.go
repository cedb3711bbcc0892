package runner

import (
	"context"

	"github.com/dynatlas/dynatlas/internal/store"
)

// drawAtlas draws the figures of one atlas, and returns their paths.
func drawAtlas(context.Context, *store.Store) ([]string, error) { return nil, nil }

// drawSeries draws the figures of a series on one colour scale, and its contact sheet.
func drawSeries(context.Context, string, []*Atlas) ([]string, error) { return nil, nil }

// sideFiles names the files that dynatlas may write beside the store s.
func sideFiles(*store.Store) []string { return nil }

// seriesFiles names the files that dynatlas may write beside the folders of a series.
func seriesFiles() []string { return nil }

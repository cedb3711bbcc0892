package runner

import (
	"context"
	"slices"

	"github.com/dynatlas/dynatlas/internal/analysis/basin"
	"github.com/dynatlas/dynatlas/internal/analysis/curves"
	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/store"
)

// drawAtlas draws the figures of one atlas, and returns their paths.
func drawAtlas(ctx context.Context, s *store.Store) ([]string, error) {
	return figure.Atlas(ctx, s, figure.Options{})
}

// drawSeries draws the figures of a series on one colour scale, and its contact sheets.
func drawSeries(ctx context.Context, dir string, atlases []*Atlas) ([]string, error) {
	members := make([]figure.Member, len(atlases))
	for i, a := range atlases {
		members[i] = figure.Member{Store: a.Store, Label: a.Label}
	}
	return figure.Series(ctx, dir, members, figure.Options{})
}

// sideFiles names the files that dynatlas may write beside a store of spec, or
// beside the folders of a series of them.
func sideFiles(spec *store.Spec) []string {
	names := slices.Concat(figure.Files(spec), curves.Tables)
	if spec.Has(store.Basin) {
		names = append(names, basin.TableFile)
	}
	return names
}

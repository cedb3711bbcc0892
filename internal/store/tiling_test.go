package store

import (
	"image"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTilesCoverTheAtlasOnceAndStaySmall(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		spec := Spec{X: Axis{Size: 1 + random.IntN(5000)}, Y: Axis{Size: 1 + random.IntN(5000)}, Arrays: OrbitArrays(2, nil)}
		spec.Bands = []Bands{NoBands, RowBands, ColumnBands}[random.IntN(3)]
		tiles := spec.Tiling()
		if !tiles.plausible() || tiles.Tile.X*tiles.Tile.Y > roomyTile {
			t.Fatalf("%+v for the bands %q", tiles, spec.Bands)
		}
		var pixels int64
		for tile := range tiles.Count() {
			r := tiles.Rect(tile)
			pixels += int64(r.Dx() * r.Dy())
			if tiles.TileAt(r.Max.Sub(image.Pt(1, 1))) != tile || !slices.Equal(tiles.Covering(r), []int{tile}) {
				t.Fatalf("%+v: tile %d is not found at %v", tiles, tile, r)
			}
		}
		if pixels != spec.Pixels() {
			t.Fatalf("%+v covers %d pixels", tiles, pixels)
		}
	}
}

func TestTenBillionPixelsMakeFewFiles(t *testing.T) {
	spec := Spec{X: Axis{Size: 100_000}, Y: Axis{Size: 100_000}, Arrays: OrbitArrays(2, nil)}
	if files := spec.Tiling().Count() * len(spec.Arrays); files >= 100_000 {
		t.Errorf("%d files", files)
	}
}

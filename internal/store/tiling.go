package store

import "image"

// Bands says which tiles a sweep computes together. A band is the tiles that share some lines.
type Bands string

// The kinds of band.
const (
	NoBands     Bands = ""
	RowBands    Bands = "rows"    // whole rows, to sweep right or left
	ColumnBands Bands = "columns" // whole columns, to sweep up or down
)

const (
	// A device is kept busy by calls of leastTile orbits.
	leastTile = 1 << 16
	// Tiles grow to roomyTile once there are more than manyTiles, which are
	// enough to load shards evenly, so that fewer files wait for the disk.
	roomyTile, manyTiles = 1 << 18, 128
	// Tiles grow further to keep under fileBudget chunks, as clusters limit the
	// number of files, but not past largestTile, so that a few fit in memory.
	largestTile, fileBudget = 1 << 22, 90_000
	// A band has bandLines lines, which a sweep computes side by side. A long
	// one is cut into tiles of roomyTile, so that it need not fit in memory.
	bandLines = 128
)

// Tiling divides an atlas into tiles, numbered from 0, x fastest. A tile is one
// chunk of each array. Rectangles count pixels, with y ascending.
type Tiling struct {
	Size image.Point // of the atlas
	Tile image.Point // of a tile that no edge cuts
}

// Tiling returns the tiles that a new store of s gets.
func (s *Spec) Tiling() Tiling {
	t := Tiling{Size: image.Pt(s.X.Size, s.Y.Size), Tile: image.Pt(1, 1)}
	switch s.Bands {
	case RowBands:
		t.Tile.Y = min(t.Size.Y, bandLines)
		t.Tile.X = min(t.Size.X, roomyTile/t.Tile.Y)
	case ColumnBands:
		t.Tile.X = min(t.Size.X, bandLines)
		t.Tile.Y = min(t.Size.Y, roomyTile/t.Tile.X)
	}
	for t.Tile != t.Size {
		area := t.Tile.X * t.Tile.Y
		small := s.Bands == NoBands && (area < leastTile || 2*area <= roomyTile && t.Count() > manyTiles)
		if !small && (2*area > largestTile || t.Count()*len(s.Arrays) <= fileBudget) {
			break
		}
		if t.Tile.Y == t.Size.Y || t.Tile.X < t.Size.X && t.Tile.X <= t.Tile.Y {
			t.Tile.X = min(2*t.Tile.X, t.Size.X)
		} else {
			t.Tile.Y = min(2*t.Tile.Y, t.Size.Y)
		}
	}
	return t
}

// Bounds returns the pixels of the whole atlas.
func (t Tiling) Bounds() image.Rectangle { return image.Rectangle{Max: t.Size} }

// Across returns the number of tiles in a row of tiles.
func (t Tiling) Across() int { return (t.Size.X + t.Tile.X - 1) / t.Tile.X }

// Count returns the number of tiles.
func (t Tiling) Count() int { return t.Across() * ((t.Size.Y + t.Tile.Y - 1) / t.Tile.Y) }

// Rect returns the pixels of a tile.
func (t Tiling) Rect(tile int) image.Rectangle {
	corner := image.Pt(tile%t.Across()*t.Tile.X, tile/t.Across()*t.Tile.Y)
	return image.Rectangle{Min: corner, Max: corner.Add(t.Tile)}.Intersect(t.Bounds())
}

// TileAt returns the tile that holds a pixel.
func (t Tiling) TileAt(pixel image.Point) int {
	return pixel.Y/t.Tile.Y*t.Across() + pixel.X/t.Tile.X
}

// ByBand sorts tiles into their bands, which keep the order in which they first occur.
func (t Tiling) ByBand(bands Bands, tiles []int) (sorted [][]int) {
	places := map[int]int{}
	for _, tile := range tiles {
		band := tile / t.Across()
		if bands == ColumnBands {
			band = tile % t.Across()
		}
		if _, known := places[band]; !known {
			places[band], sorted = len(sorted), append(sorted, nil)
		}
		sorted[places[band]] = append(sorted[places[band]], tile)
	}
	return sorted
}

// Covering returns the tiles that hold part of r, in order.
func (t Tiling) Covering(r image.Rectangle) []int {
	var tiles []int
	r = r.Intersect(t.Bounds())
	for y := r.Min.Y / t.Tile.Y; y*t.Tile.Y < r.Max.Y; y++ {
		for x := r.Min.X / t.Tile.X; x*t.Tile.X < r.Max.X; x++ {
			tiles = append(tiles, y*t.Across()+x)
		}
	}
	return tiles
}

// plausible bounds the memory that a store's metadata can make a reader take.
func (t Tiling) plausible() bool {
	const mostTiles = 1 << 21
	return t.Tile.Sub(image.Pt(1, 1)).In(t.Bounds()) && t.Tile.X*t.Tile.Y <= largestTile && t.Count() <= mostTiles
}

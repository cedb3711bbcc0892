package figure

import (
	"bytes"
	"context"
	"image"
	"io"
	"math"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/dynatlas/dynatlas/internal/draw/plot"
	"github.com/dynatlas/dynatlas/internal/store"
)

// workingMemory bounds, in bytes, the blocks that one layer reads at once.
const workingMemory = 96 << 20

// rendering is a layer of an atlas, at a size that a figure can show.
type rendering struct {
	Image  *image.RGBA
	Counts []int64 // the atlas's pixels of each code
}

// render paints a whole atlas, in memory that does not grow with its area, and
// reduces it to at most the given size. If bare is not nil, it gets a PNG file
// with one pixel a sample.
func (l *Layer) render(ctx context.Context, s *store.Store, most image.Point, bare io.Writer) (*rendering, error) {
	const stripPixels = 1 << 24
	size := s.Tiles.Size
	reduced := image.Pt(min(size.X, most.X), min(size.Y, most.Y))
	shrunk := newReducer(l, size.X, size.Y, reduced.X, reduced.Y)
	var encoder *plot.RasterEncoder
	if bare != nil {
		encoder = plot.NewRasterEncoder(bare, size, l.Palette)
	}
	blocks := sync.Pool{New: func() any { return new(paintedBlock) }}
	var strip []uint16
	// Images run from the top, so this takes the strips of rows from the last.
	for top := size.Y; top > 0; {
		bottom := max((top-1)/s.Tiles.Tile.Y*s.Tiles.Tile.Y, top-stripPixels/size.X)
		area := image.Rect(0, bottom, size.X, top)
		strip = resized(strip, area.Dx()*area.Dy())
		if err := l.paintStrip(ctx, s, area, strip, &blocks); err != nil {
			return nil, err
		}
		if l.advance != nil {
			l.advance(len(strip))
		}
		for ; top > bottom; top-- {
			row := strip[(top-1-bottom)*size.X:][:size.X]
			shrunk.Add(row)
			if encoder != nil {
				encoder.WriteRow(row)
			}
		}
		if encoder != nil && encoder.Err() != nil {
			break
		}
	}
	if encoder != nil {
		if err := encoder.Close(); err != nil {
			return nil, err
		}
	}
	raster := image.NewRGBA(image.Rectangle{Max: reduced})
	for i, code := range shrunk.Codes {
		c, pixel := l.Palette[code], raster.Pix[4*i:4*i+4]
		pixel[0], pixel[1], pixel[2], pixel[3] = c.R, c.G, c.B, c.A
	}
	return &rendering{raster, shrunk.Counts}, nil
}

type paintedBlock struct {
	Block
	codes []uint16
}

func (l *Layer) paintStrip(ctx context.Context, s *store.Store, area image.Rectangle, strip []uint16, blocks *sync.Pool) error {
	group, ctx := errgroup.WithContext(ctx)
	blockBytes := s.Tiles.Tile.X * s.Tiles.Tile.Y * 8 * (len(l.Arrays) + 3)
	group.SetLimit(min(runtime.GOMAXPROCS(0), max(1, workingMemory/blockBytes)))
	for _, tile := range s.Tiles.Covering(area) {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			b, r := blocks.Get().(*paintedBlock), s.Tiles.Rect(tile).Intersect(area)
			defer blocks.Put(b)
			if err := b.Read(s, r, l.Arrays); err != nil {
				return err
			}
			b.codes = resized(b.codes, len(b.Class))
			l.Paint(&b.Block, b.codes)
			for y := range r.Dy() {
				copy(strip[y*area.Dx()+r.Min.X:], b.codes[y*r.Dx():][:r.Dx()])
			}
			return nil
		})
	}
	return group.Wait()
}

// Encode returns a block as a PNG file, and the pixels of each code. The block is
// a copy, since painting may use its scratch memory.
func (l *Layer) Encode(b Block, size image.Point) (png []byte, counts []int64, err error) {
	codes, counts := make([]uint16, len(b.Class)), make([]int64, len(l.Palette))
	l.Paint(&b, codes)
	for _, code := range codes {
		counts[code]++
	}
	var file bytes.Buffer
	encoder := plot.NewRasterEncoder(&file, size, l.Palette)
	for y := size.Y - 1; y >= 0; y-- {
		encoder.WriteRow(codes[y*size.X:][:size.X])
	}
	err = encoder.Close()
	return file.Bytes(), counts, err
}

// SampleOf returns a Sampler that reads the finished tiles of these stores, or
// if they are large a spread of them.
func SampleOf(ctx context.Context, stores ...*store.Store) Sampler {
	const mostPixels, leastTiles = 1 << 23, 16
	return func(arrays []string, visit func(*Block)) error {
		var b Block
		for _, s := range stores {
			// Multiples of the golden ratio order the tiles so that any first few are spread.
			tiles := make([]int, s.Tiles.Count())
			for i := range tiles {
				tiles[i] = i
			}
			rank := func(tile int) int { return int(uint32(tile) * uint32(math.Round((math.Phi-1)*(1<<32))) >> 1) }
			slices.SortFunc(tiles, func(a, b int) int { return rank(a) - rank(b) })
			left := max(leastTiles, mostPixels/len(stores)/(s.Tiles.Tile.X*s.Tiles.Tile.Y))
			for _, tile := range tiles {
				if err := ctx.Err(); err != nil {
					return err
				}
				if left == 0 || !s.Written(tile) {
					continue
				}
				if err := b.Read(s, s.Tiles.Rect(tile), arrays); err != nil {
					return err
				}
				visit(&b)
				left--
			}
		}
		return nil
	}
}

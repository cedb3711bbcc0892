package figure

import (
	"context"
	"image"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/klauspost/compress/s2"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

// sketchMemory bounds, in bytes, what a Sketch keeps. Further tiles are read back to be painted.
const sketchMemory = 64 << 20

// A Sketch paints the tiles of a run while it computes others, so that they need not
// be read back. It can do so for the usual layers that have no scale, since the range
// of a scale depends on the whole atlas. It is safe for concurrent use.
type Sketch struct {
	tiles sync.Map // of compressed codes, by sketchKey
	bytes atomic.Int64
}

type sketchKey struct {
	dir, layer string
	tile       int
}

// Painter returns the function that takes each tile of s as it is stored.
func (k *Sketch) Painter(s *store.Store) func(tile int, columns store.Columns) {
	var layers []*Layer
	for _, name := range LayerNames(&s.Spec) {
		if l := countLayer(&s.Spec, name); l != nil {
			layers = append(layers, l)
		}
	}
	return func(tile int, columns store.Columns) {
		b := blocks.Get().(*paintedBlock)
		defer blocks.Put(b)
		for _, l := range layers {
			borrowed, ok := b.borrow(columns, l.Arrays)
			if !ok || k.bytes.Load() > sketchMemory {
				continue
			}
			b.codes = resized(b.codes, len(borrowed.Class))
			l.Paint(borrowed, b.codes)
			b.packed = s2.Encode(b.packed[:cap(b.packed)], bytesOf(b.codes))
			k.bytes.Add(int64(len(b.packed)))
			k.tiles.Store(sketchKey{s.Dir, l.Name, tile}, append([]byte(nil), b.packed...))
		}
	}
}

// borrow returns a block, without its axes, that shares the memory of columns where it can.
func (b *paintedBlock) borrow(columns store.Columns, arrays []string) (*Block, bool) {
	classes, ok := columns[store.Class].([]orbit.Class)
	borrowed := &Block{Class: classes, Values: map[string][]float64{}}
	for _, name := range arrays {
		switch column := columns[name].(type) {
		case []float64:
			borrowed.Values[name] = column
		case []int32:
			values := b.room(name, len(column))
			for i, value := range column {
				values[i] = float64(value)
			}
			borrowed.Values[name] = values
		default:
			return nil, false
		}
	}
	return borrowed, ok
}

// paint sets b.codes to those of the part r of a tile, from the layer's sketch or else from the store.
func (l *Layer) paint(ctx context.Context, b *paintedBlock, s *store.Store, tile int, r image.Rectangle) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	b.codes = resized(b.codes, r.Dx()*r.Dy())
	if l.sketch != nil && l.Scale == nil && r == s.Tiles.Rect(tile) {
		if packed, ok := l.sketch.tiles.Load(sketchKey{s.Dir, l.Name, tile}); ok {
			_, err := s2.Decode(bytesOf(b.codes), packed.([]byte))
			return err
		}
	}
	if err := b.Read(s, r, l.Arrays); err != nil {
		return err
	}
	l.Paint(&b.Block, b.codes)
	return nil
}

func bytesOf(codes []uint16) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(codes))), 2*len(codes))
}

package tiles

import (
	"context"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
)

const (
	// callsInFlight keep a device busy while one of them is read back or winds down.
	callsInFlight = 3
	// mostWriters bounds the tiles that wait in memory for a slow disk.
	mostWriters = 16
)

// Pixels returns the number of pixels in tiles.
func Pixels(t store.Tiling, tiles []int) int64 {
	var pixels int64
	for _, tile := range tiles {
		size := t.Rect(tile).Size()
		pixels += int64(size.X) * int64(size.Y)
	}
	return pixels
}

// Compute computes and stores tiles. Each engine takes the next when it has
// room, so a faster one does more. It calls advance with 0 once all are ready,
// and then with the pixels that have been added, from several goroutines.
func Compute(ctx context.Context, s *store.Store, work Work, engines []orbit.Engine, tiles []int, advance func(pixels int64)) error {
	var workers []Worker
	for _, engine := range engines {
		worker, err := work.Start(ctx, s, engine)
		if err != nil {
			return err
		}
		defer worker.Close()
		workers = append(workers, worker)
	}
	advance(0)
	return Feed(ctx, s.Tiles, workers, tiles, s.WriteTile, advance)
}

// Feed is Compute for workers that have started. It hands each tile to keep, from several goroutines.
func Feed(ctx context.Context, tiling store.Tiling, workers []Worker, tiles []int,
	keep func(tile int, columns store.Columns) error, advance func(pixels int64)) error {
	calls, groupSize := 2*len(workers), 1 // two calls an engine still overlap, and are larger than three
	if grouper, ok := workers[0].(groupWorker); ok {
		groupSize = max(1, min(grouper.groupSize(), (len(tiles)+1)/calls))
	}
	groups := slices.Collect(slices.Chunk(tiles, groupSize))
	if streamer, ok := workers[0].(streamWorker); ok {
		groups = streamer.groups(tiles, calls)
	}
	queue := make(chan []int, len(groups))
	for _, group := range groups {
		queue <- group
	}
	close(queue)

	writers := min(max(2, runtime.GOMAXPROCS(0)), mostWriters)
	all, ctx := errgroup.WithContext(ctx)
	for _, worker := range workers {
		l := &lane{tiling: tiling, keep: keep, worker: worker, queue: queue, advance: advance, calls: make(chan struct{}, callsInFlight)}
		for range callsInFlight + (writers+len(workers)-1)/len(workers) {
			all.Go(func() error { return l.run(ctx) })
		}
	}
	return all.Wait()
}

// A lane feeds one engine. Its goroutines take turns to compute, and the spare
// ones keep the engine busy while the others compress and write.
type lane struct {
	tiling  store.Tiling
	keep    func(int, store.Columns) error
	worker  Worker
	queue   <-chan []int
	advance func(pixels int64)
	calls   chan struct{} // a token for each call in flight
}

func (l *lane) run(ctx context.Context) error {
	for {
		tiles, columns, err := l.computeNext(ctx)
		if err != nil || tiles == nil {
			return err
		}
		for i := range columns {
			if err := l.keep(tiles[i], columns[i]); err != nil {
				return err
			}
		}
	}
}

// computeNext returns no tiles once the queue is empty, and no columns if it has kept them itself.
func (l *lane) computeNext(ctx context.Context) ([]int, []store.Columns, error) {
	l.calls <- struct{}{}
	defer func() { <-l.calls }()
	tiles := <-l.queue
	if tiles == nil || ctx.Err() != nil {
		return nil, nil, ctx.Err()
	}
	if streamer, ok := l.worker.(streamWorker); ok {
		return tiles, nil, streamer.stream(ctx, tiles, l.keep, l.advance)
	}
	if grouper, ok := l.worker.(groupWorker); ok {
		columns, err := grouper.group(ctx, tiles, l.advance)
		return tiles, columns, err
	}
	columns, err := l.worker.Tile(ctx, tiles[0])
	if err == nil {
		l.advance(Pixels(l.tiling, tiles))
	}
	return tiles, []store.Columns{columns}, err
}

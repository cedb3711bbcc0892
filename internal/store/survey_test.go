package store

import (
	"image"
	"maps"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store/disk"
)

func threeArrays() []Array {
	return []Array{{Name: Class, Type: Uint8}, {Name: Period, Type: Int32}, {Name: Lyapunov(1), Type: Float64}}
}

// smallSpec has three tiles: bands of 128, 128 and 4 rows of 2 pixels.
func smallSpec() Spec {
	return Spec{
		X: Axis{Name: "a", Hi: 1, Size: 2}, Y: Axis{Name: "b", Hi: 1, Size: 260}, Bands: RowBands,
		Arrays: append(threeArrays(), Array{Name: Basin, Type: Int32, Derived: true}),
	}
}

// writeTiles gives each pixel of tile k the period k+1 and the exponent -k.
func writeTiles(t *testing.T, s *Store, tiles ...int) {
	t.Helper()
	for _, tile := range tiles {
		n := 2 * s.Tiles.Rect(tile).Dy()
		check(t, s.WriteTile(tile, Columns{
			Class:       slices.Repeat([]orbit.Class{orbit.Periodic}, n),
			Period:      slices.Repeat([]int32{int32(tile + 1)}, n),
			Lyapunov(1): slices.Repeat([]float64{float64(-tile)}, n),
		}))
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func second[T any](_ T, err error) error { return err }

func TestSurveyTellsAbsentDamagedAndUnderivedTilesApart(t *testing.T) {
	s := must(Create(t.TempDir(), smallSpec()))
	writeTiles(t, s, 1, 2)
	check(t, os.Truncate(s.chunkPath(Lyapunov(1), 1), 5))

	survey := must(s.Survey(t.Context()))
	if !slices.Equal(survey.Missing, []int{0, 1}) || len(survey.Damaged) != 1 || survey.Damaged[0].Path != s.chunkPath(Lyapunov(1), 1) ||
		!slices.Equal(survey.Underived, []int{2}) || survey.Classes[orbit.Pending] != 512 || !maps.Equal(survey.Periods, map[int]int64{3: 8}) {
		t.Errorf("%+v", survey)
	}
	if missing, damaged, err := s.Check(t.Context(), []int{2, 1, 0}); !slices.Equal(missing, []int{1, 0}) || damaged != 1 || err != nil {
		t.Errorf("missing %v, of which %d damaged (%v)", missing, damaged, err)
	}
	across := image.Rect(0, 255, 1, 257)
	if r := must(s.Sound(survey).ReadResults(across, nil)); r.Class[0] != orbit.Pending || !math.IsNaN(r.Lyapunov[0][0]) || r.Lyapunov[0][1] != -2 {
		t.Errorf("the sound part reads as %+v", r)
	}

	writeTiles(t, s, 0, 1)
	for tile := range 3 {
		if s.IsDerived() || must(s.Survey(t.Context())).Complete() {
			t.Errorf("complete with %d tiles derived", tile)
		}
		check(t, s.WriteDerived(Basin, tile, make([]int32, 2*s.Tiles.Rect(tile).Dy())))
	}
	if !s.IsDerived() || !must(s.Survey(t.Context())).Complete() {
		t.Error("not complete")
	}
}

func TestGatherTakesOnlyItsTilesPixels(t *testing.T) {
	s := must(Create(t.TempDir(), smallSpec()))
	writeTiles(t, s, 0, 1, 2)
	for name, want := range map[string]float64{Class: float64(orbit.Periodic), Period: 2, Lyapunov(1): -1} {
		values := []float64{9, 9, 9, 9}
		check(t, s.Gather(name, 1, []int{1}, []int{127, 128, 255, 256}, values))
		if !slices.Equal(values, []float64{9, want, want, 9}) {
			t.Errorf("%s: %v, want %v in the middle", name, values, want)
		}
	}
}

func TestAWrongColumnLeavesTheTileAbsent(t *testing.T) {
	s := must(Create(t.TempDir(), smallSpec()))
	err := s.WriteTile(2, Columns{Class: make([]orbit.Class, 8), Period: make([]int32, 7), Lyapunov(1): make([]float64, 8)})
	if err == nil || s.Written(2) {
		t.Errorf("written, with the error %v", err)
	}
}

func TestALedgerSparesOnlyUnchangedTilesTheirReading(t *testing.T) {
	plain, err := Create(t.TempDir(), smallSpec())
	check(t, err)
	s := plain.Keeping(new(Ledger))
	writeTiles(t, s, 0, 1, 2)
	check(t, os.Truncate(s.chunkPath(Lyapunov(1), 1), 5))
	want, err := plain.Survey(t.Context())
	check(t, err)
	defer disk.Intercept(func(operation, path string) error {
		if operation == "open" && (path == s.chunkPath(Lyapunov(1), 0) || path == s.chunkPath(Period, 2)) {
			t.Errorf("%s is read back", path)
		}
		return nil
	})()
	got, err := s.Survey(t.Context())
	check(t, err)
	if !slices.Equal(got.Missing, []int{1}) || len(got.Damaged) != 1 || got.Classes != want.Classes || !maps.Equal(got.Periods, want.Periods) {
		t.Errorf("the survey is %+v, want %+v", got, want)
	}
}

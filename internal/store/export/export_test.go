package export

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/table"
)

// The atlas has tiles that are cut short along both axes.
const width, height = 261, 259

// valueAt gives each array values that tell its pixels apart.
func valueAt(array string, x, y int) float64 {
	switch array {
	case store.Class:
		return float64((x + 2*y) % orbit.ClassCount)
	case store.Period:
		return float64(x + 1000*y)
	}
	if awkward := []float64{orbit.NaN, math.Inf(1), math.Inf(-1), 2500000, 5e-324}; y == 0 && x < len(awkward) {
		return awkward[x]
	}
	return float64(x)/3 - float64(y)
}

var arrays = []string{store.Class, store.Period, store.Lyapunov(1)}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func patterned(t *testing.T) *store.Store {
	s := must(store.Create(t.TempDir(), store.Spec{
		Command: "map", Precision: 64, Arrays: store.OrbitArrays(1, nil)[:len(arrays)], Labels: store.Labels{ModelName: "größe"},
		X: store.Axis{Name: "α", Hi: width, Size: width}, Y: store.Axis{Name: "end", Lo: -height, Size: height},
	}))
	for tile := range s.Tiles.Count() {
		r, results := s.Tiles.Rect(tile), &orbit.Results{Lyapunov: make([][]float64, 1)}
		for i := range r.Dx() * r.Dy() {
			x, y := r.Min.X+i%r.Dx(), r.Min.Y+i/r.Dx()
			results.Class = append(results.Class, orbit.Class(valueAt(arrays[0], x, y)))
			results.Period = append(results.Period, int32(valueAt(arrays[1], x, y)))
			results.Lyapunov[0] = append(results.Lyapunov[0], valueAt(arrays[2], x, y))
		}
		if err := s.WriteTile(tile, store.OrbitColumns(results, nil)); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

// exported checks that the bytes do not depend on the memory that is allowed.
func exported(t *testing.T, format string) []byte {
	e := must(New(patterned(t), format))
	var whole, pieces bytes.Buffer
	var done, total int64
	e.Progress = func(d, t int64) { done, total = d, t }
	err := e.Write(t.Context(), &whole)
	e.memory = 200_000
	if err := errors.Join(err, e.Write(t.Context(), &pieces)); err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(whole.Bytes(), pieces.Bytes()) || done != total || e.Bytes() > int64(whole.Len()) {
		t.Errorf("%d bytes at once, %d in pieces and at least %d foreseen; progress ends at %d of %d", whole.Len(), pieces.Len(), e.Bytes(), done, total)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := e.Write(cancelled, io.Discard); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled export ends with %v", err)
	}
	return whole.Bytes()
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// wantArray compares little-endian data, in which index gives the place of a pixel.
func wantArray(t *testing.T, name string, data []byte, index func(x, y int) int) {
	for i := range width * height {
		x, y := i%width, i/width
		got := float64(data[index(x, y)])
		switch name {
		case arrays[1]:
			got = float64(binary.LittleEndian.Uint32(data[4*index(x, y):]))
		case arrays[2]:
			got = float(data, index(x, y))
		}
		if want := valueAt(name, x, y); !same(got, want) {
			t.Fatalf("%s is %v at %d, %d, want %v", name, got, x, y, want)
		}
	}
}

func float(data []byte, i int) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
}

func TestCSVHasARowForEachPixelWithXFastest(t *testing.T) {
	rows := must(csv.NewReader(bytes.NewReader(exported(t, "csv"))).ReadAll())
	if want := append([]string{"α", "end"}, arrays...); !slices.Equal(rows[0], want) || len(rows) != 1+width*height {
		t.Fatalf("%d rows under %q", len(rows)-1, rows[0])
	}
	if got := fmt.Sprint(rows[1][4], " ", rows[2][4], " ", rows[3][4], " ", rows[4][4]); got != "nan inf -inf 2500000" {
		t.Errorf("the awkward numbers are written as %s", got)
	}
	const rounding = 1e-12 // of a pixel's centre, which is a fraction of the range
	for i, row := range rows[1:] {
		x, y := i%width, i/width
		number := func(column int) float64 { return must(strconv.ParseFloat(row[column], 64)) }
		if math.Abs(number(0)-0.5-float64(x)) > rounding || math.Abs(number(1)-0.5-float64(y-height)) > rounding ||
			row[2] != orbit.Class(valueAt(arrays[0], x, y)).String() || number(3) != valueAt(arrays[1], x, y) || !same(number(4), valueAt(arrays[2], x, y)) {
			t.Fatalf("pixel %d, %d is %q", x, y, row)
		}
	}
}

func TestNPZHoldsEachArrayWithShapeYX(t *testing.T) {
	file := exported(t, "npz")
	archive := must(zip.NewReader(bytes.NewReader(file), int64(len(file))))
	read := func(name, dataType, shape string) []byte {
		npy := must(io.ReadAll(must(archive.Open(name + ".npy"))))
		end := 10 + int(binary.LittleEndian.Uint16(npy[8:]))
		want := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", dataType, shape)
		if header := strings.TrimSpace(string(npy[10:end])); header != want || end%64 != 0 || string(npy[:8]) != "\x93NUMPY\x01\x00" {
			t.Errorf("%s begins %q, want %s", name, npy[:end], want)
		}
		return npy[end:]
	}
	for i, name := range arrays {
		wantArray(t, name, read(name, []string{"|u1", "<i4", "<f8"}[i], "259, 261"), func(x, y int) int { return y*width + x })
	}
	if x, name := float(read("α", "<f8", "261,"), 0), read("x_axis", "<U1", ""); math.Abs(x-0.5) > 1e-12 || binary.LittleEndian.Uint32(name) != 'α' {
		t.Errorf("the x axis is %q, from %v", name, x)
	}
}

// matElements splits data into the contents of its elements.
func matElements(data []byte) (contents [][]byte) {
	for len(data) > 0 {
		size := int(binary.LittleEndian.Uint32(data[4:]))
		contents, data = append(contents, data[8:8+size]), data[8+(size+7)/8*8:]
	}
	return contents
}

func TestMATHoldsEachArrayByColumns(t *testing.T) {
	file := exported(t, "mat")
	if !bytes.HasPrefix(file, []byte("MATLAB 5.0")) || string(file[124:128]) != "\x00\x01IM" {
		t.Fatalf("the header is %q", file[:128])
	}
	data, shapes := map[string][]byte{}, ""
	for _, variable := range matElements(file[128:]) {
		parts := matElements(variable)                          // its class, shape, name and data
		if data[string(parts[2])] = parts[3]; parts[0][0] > 4 { // it holds numbers
			shapes += fmt.Sprintf("%s %dx%d ", parts[2], binary.LittleEndian.Uint32(parts[1]), binary.LittleEndian.Uint32(parts[1][4:]))
		}
	}
	if want := "class 259x261 period 259x261 lyapunov1 259x261 alpha 1x261 end_ 259x1 "; shapes != want {
		t.Fatalf("the matrices are %s, want %s", shapes, want)
	}
	for _, name := range arrays {
		wantArray(t, name, data[name], func(x, y int) int { return x*height + y })
	}
	var settings store.Spec
	if err := json.Unmarshal(bytes.ReplaceAll(data["settings"], []byte{0}, nil), &settings); err != nil || settings.ModelName != "größe" {
		t.Errorf("the settings name the model %q: %v", settings.ModelName, err)
	}
}

func TestTheBudgetsFollowAllOtherColumns(t *testing.T) {
	var names []string
	for _, a := range csvColumns(&store.Spec{Arrays: append(store.OrbitArrays(1, nil), store.Array{Name: store.Basin})}) {
		names = append(names, a.Name)
	}
	if got, want := strings.Join(names, " "), "class period lyapunov1 basin transient_used steps_used"; got != want {
		t.Errorf("the columns are %s, want %s", got, want)
	}
}

func TestMATRefusesAVariableOverItsLimit(t *testing.T) {
	side := store.Axis{Size: 1 << 14}
	if _, err := New(&store.Store{Spec: store.Spec{X: side, Y: side, Arrays: store.OrbitArrays(1, nil)}}, "mat"); err == nil || !strings.Contains(err.Error(), "lyapunov1") {
		t.Errorf("2 GiB of exponents give %v", err)
	}
}

func TestATableIsGuardedAndAppearsWholeOrNotAtAll(t *testing.T) {
	path, failure := filepath.Join(t.TempDir(), "table.csv"), errors.New("no more rows")
	for _, result := range []error{nil, failure} {
		err := SaveTable(path, []string{"-x", "min(x, y)"}, func(out *table.Writer) error {
			out.Float(math.Copysign(0, -1), 1e6).EndRow()
			if result != nil {
				out.Text("half").EndRow()
			}
			return result
		})
		if got, want := string(must(os.ReadFile(path))), "'-x,\"min(x, y)\"\n0,1000000\n"; got != want || !errors.Is(err, result) {
			t.Errorf("the file holds %q after %v, want %q", got, err, want)
		}
	}
}

package store

import (
	"encoding/json"
	"errors"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// These tests imitate another writer. The integration tests use xarray itself.

// editNode changes the metadata of a node, and spells it as other writers do.
func editNode(t *testing.T, s *Store, name string, edit func(node object)) {
	path := s.path(name, metadataFile)
	var node object
	check(t, json.Unmarshal(must(os.ReadFile(path)), &node))
	edit(node)
	check(t, os.WriteFile(path, must(json.MarshalIndent(node, "", "  ")), 0o666))
}

func TestAnotherLayoutIsRefusedByItsDifference(t *testing.T) {
	s := must(Create(t.TempDir(), smallSpec()))
	ours := must(os.ReadFile(s.path(Period, metadataFile)))
	for change, want := range map[string]string{
		`{"dimension_names": ["a", "b"]}`: `the dimensions ["a","b"], not ["b","a"]`,
		`{"shape": [100, 2]}`:             "the shape [100,2], not [260,2]",
		`{"data_type": "float32"}`:        `the type "float32", not "int32"`,
		`{"fill_value": -1}`:              "the fill value -1, not 0",
		`{"chunk_grid": {"name": "regular", "configuration": {"chunk_shape": [256, 1]}}}`:  "the chunks [256,1], not [128,2]",
		`{"chunk_key_encoding": {"name": "default", "configuration": {"separator": "."}}}`: `the separator "."`,
		`{"codecs": ["transpose", "bytes", "zstd"]}`:                                       `the codecs ["transpose"`,
		`{"codecs": [{"name": "bytes", "configuration": {"endian": "big"}}, "zstd"]}`:      `the byte order "big"`,
		`{"attributes": {"scale_factor": 2}}`:                                              "the scale_factor 2",
		`{"storage_transformers": [{"name": "shuffle"}]}`:                                  "the storage transformers",
		`{"novelty": {}}`: `the unknown extension "novelty"`,
		`{"novelty": {"must_understand": false}, "codecs": ["bytes", "zstd"], "chunk_key_encoding": "default"}`: "",
	} {
		check(t, os.WriteFile(s.path(Period, metadataFile), ours, 0o666))
		editNode(t, s, Period, func(node object) { check(t, json.Unmarshal([]byte(change), &node)) })
		_, err := Open(s.Dir)
		if want == "" && err != nil || want != "" && (!errors.Is(err, ErrForeign) || !strings.Contains(err.Error(), "the array period has "+want) || CheckOurs(s.Dir) == nil) {
			t.Errorf("%s gave %v, want %q", change, err, want)
		}
	}
}

func TestASortedAxisIsRefused(t *testing.T) {
	s := must(Create(t.TempDir(), smallSpec()))
	check(t, os.WriteFile(s.coordinatePath("a"), pack(new(buffer), Bytes([]float64{0.75, 0.25}), Float64, 2), 0o666))
	if _, err := Open(s.Dir); !errors.Is(err, ErrForeign) || !strings.Contains(err.Error(), "from 0.75 to 0.25") {
		t.Error(err)
	}
}

func TestAnAbsentChunkIsLostUnlessAnotherProgramWroteItsTile(t *testing.T) {
	repack := func(s *Store) {
		classes := Bytes(must(Read[orbit.Class](s, Class, s.Tiles.Rect(0))))
		check(t, os.WriteFile(s.chunkPath(Class, 0), append(pack(new(buffer), classes[:1], Uint8, 1), pack(new(buffer), classes[1:], Uint8, 1)...), 0o666))
	}
	saveAgain := func(s *Store) {
		for name := range s.nodes() {
			editNode(t, s, name, func(object) {})
		}
		check(t, os.RemoveAll(s.path(sideGroup)))
	}
	for _, test := range []struct {
		name           string
		class          orbit.Class
		touch          func(*Store)
		lost, writable bool
	}{
		{"ours", orbit.Escaped, func(*Store) {}, true, true},
		{"written in place", orbit.Escaped, repack, false, true},
		{"written in place, and then lost", orbit.Chaotic, repack, true, true},
		{"saved again", orbit.Chaotic, saveAgain, false, false},
	} {
		s := must(Create(t.TempDir(), smallSpec()))
		columns := Columns{Class: slices.Repeat([]orbit.Class{test.class}, 256), Period: make([]int32, 256), Lyapunov(1): make([]float64, 256)}
		check(t, s.WriteTile(0, columns))
		test.touch(s)
		check(t, os.Remove(s.chunkPath(Lyapunov(1), 0)))
		s = must(Open(s.Dir))
		values, err := Read[float64](s, Lyapunov(1), s.Tiles.Rect(0))
		if _, lost := errors.AsType[*DamageError](err); lost != test.lost || !lost && !math.IsNaN(values[0]) {
			t.Errorf("%s: read %v (%v)", test.name, values[0], err)
		}
		for _, err := range []error{s.WriteTile(0, columns), s.AddDevice(Device{}), s.Mend(), CheckOurs(s.Dir)} {
			if (err == nil) != test.writable {
				t.Errorf("%s: a change gave %v", test.name, err)
			}
		}
	}
}

func TestEmptiedAttributesAreReadFromTheCopyAndPutBack(t *testing.T) {
	s := must(Create(t.TempDir(), smallSpec()))
	editNode(t, s, ".", func(node object) { node["attributes"] = object{"note": "mine"} })
	if s = must(Open(s.Dir)); !s.AttributesLost() || len(s.Differences(smallSpec())) > 0 {
		t.Fatalf("%+v", s)
	}
	check(t, s.Mend())
	if err := CheckOurs(s.Dir); must(Open(s.Dir)).AttributesLost() || err == nil || !strings.Contains(err.Error(), `the attribute "note"`) {
		t.Errorf("the settings are not back, or the user's attribute is not guarded (%v)", err)
	}
}

func TestAnArrayThatAUserHasAnnotatedIsReadButNotReplaced(t *testing.T) {
	s := must(Create(t.TempDir(), smallSpec()))
	editNode(t, s, Period, func(node object) { node["attributes"] = object{"units": "years"} })
	check(t, must(Open(s.Dir)).Writable())
	if err := CheckOurs(s.Dir); err == nil || !strings.Contains(err.Error(), s.path(Period, metadataFile)) {
		t.Error(err)
	}
}

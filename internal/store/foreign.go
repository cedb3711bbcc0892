package store

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// Other programs, xarray above all, save a store again or write into one. They
// keep the root's attributes whatever they do to the arrays, so those prove
// nothing. This file compares each array's own metadata with what ours would be.
// See the Zarr core specification, version 3, "Array metadata".

// checked returns s, unless reading its chunks as ours would give wrong pixels.
func (s *Store) checked() (*Store, error) {
	s.rewritten = map[string]bool{}
	nodes := s.nodes()
	delete(nodes, sideGroup)
	var lost []string
	for _, name := range slices.Sorted(maps.Keys(nodes)) {
		text, err := disk.ReadFile(s.path(name, metadataFile))
		if err != nil && !disk.IsAbsent(err) {
			return nil, s.unreadable(err)
		}
		var node object
		if json.Unmarshal(text, &node) != nil || node == nil {
			lost = append(lost, name)
			continue
		}
		if difference := layoutDifference(node, nodes[name]); difference != "" {
			return nil, s.refuse("the array %s has %s", name, difference)
		}
		if !isOurSpelling(text) {
			s.rewritten[name] = true
		}
	}
	s.foreign = len(s.rewritten) > 0 && (len(s.rewritten)+len(lost) == len(nodes) || disk.Absent(s.path(sideGroup)))
	if s.foreign && len(lost) > 0 {
		return nil, s.refuse("it lacks the array %s", lost[0])
	}
	for name, axis := range s.axes() {
		values, want := make([]float64, axis.Size), axis.Values(0, axis.Size)
		err := loadChunk(Bytes(values), s.coordinatePath(name), false)
		switch {
		case isFailure(err):
			return nil, s.unreadable(err)
		case err != nil && s.foreign:
			return nil, s.refuse("its axis %s cannot be read (%v)", name, err)
		case err == nil && !slices.Equal(values, want):
			return nil, s.refuse("its axis %s has been sorted or changed: it runs from %v to %v, and the settings give %v to %v",
				name, values[0], values[axis.Size-1], want[0], want[axis.Size-1])
		}
	}
	return s, nil
}

func (s *Store) refuse(format string, args ...any) error {
	return s.unreadable(fmt.Errorf("%w, and %s; %s", ErrForeign, fmt.Sprintf(format, args...), leaveAlone))
}

// isOurSpelling reports whether marshal wrote the metadata of a node. Zarr's
// libraries order and indent it otherwise.
func isOurSpelling(text []byte) bool {
	text = bytes.ReplaceAll(text, []byte("\r"), nil) // git adds them on Windows
	return bytes.HasPrefix(text, []byte("{\n \"attributes\": {")) && !bytes.Contains(text, []byte(`"storage_transformers"`))
}

// layoutDifference returns the first way in which an array keeps its values
// otherwise than ours, such as "the chunks [128,512], not [256,256]".
func layoutDifference(node, ours object) string {
	var want object
	_ = json.Unmarshal(must(marshal(ours)), &want) // for the same Go types as node has
	got, wanted := layoutOf(node), layoutOf(want)
	for i, fact := range got {
		if !reflect.DeepEqual(fact.value, wanted[i].value) {
			return fmt.Sprintf("the %s %s, not %s", fact.name, must(json.Marshal(fact.value)), must(json.Marshal(wanted[i].value)))
		}
	}
	for _, key := range slices.Sorted(maps.Keys(node)) {
		if want[key] == nil && key != "storage_transformers" && member(node, key, "must_understand") != false {
			return fmt.Sprintf("the unknown extension %q", key)
		}
	}
	return ""
}

type layoutFact struct {
	name  string
	value any
}

// layoutOf returns what decides the meaning of an array's chunks, with the
// specification's defaults filled in. The level of compression does not.
func layoutOf(node object) []layoutFact {
	or := func(value, usual any) any {
		if value == nil {
			return usual
		}
		return value
	}
	// An extension is an object with a name, or just the name.
	nameOf := func(extension any) any { return or(member(extension, "name"), extension) }
	var codecs []any
	var endian any
	list, _ := node["codecs"].([]any)
	for _, codec := range list {
		codecs, endian = append(codecs, nameOf(codec)), or(endian, member(codec, "configuration", "endian"))
	}
	return []layoutFact{
		{"Zarr format", node["zarr_format"]},
		{"node type", node["node_type"]},
		{"dimensions", node["dimension_names"]},
		{"shape", node["shape"]},
		{"type", node["data_type"]},
		{"codecs", codecs},
		{"byte order", or(endian, "little")},
		{"chunk grid", nameOf(node["chunk_grid"])},
		{"chunks", member(node, "chunk_grid", "configuration", "chunk_shape")},
		{"chunk names", nameOf(node["chunk_key_encoding"])},
		{"separator", or(member(node, "chunk_key_encoding", "configuration", "separator"), "/")},
		{"fill value", node["fill_value"]},
		{"storage transformers", or(node["storage_transformers"], []any{})},
		// By the CF conventions, xarray applies these to the stored numbers.
		{"scale_factor", or(member(node, "attributes", "scale_factor"), 1.0)},
		{"add_offset", or(member(node, "attributes", "add_offset"), 0.0)},
		{"_FillValue", or(member(node, "attributes", "_FillValue"), xarrayNaN)},
	}
}

// xarrayNaN is how xarray says that NaN marks a missing value: its bytes in base 64.
const xarrayNaN = "AAAAAAAA+H8="

// member returns the value at a path of keys in decoded JSON, or nil.
func member(value any, keys ...string) any {
	for _, key := range keys {
		parent, _ := value.(object)
		value = parent[key]
	}
	return value
}

// isOmitted reports whether a chunk that a done tile lacks stands for the fill
// value, as the specification has it. dynatlas writes every chunk, so in a tile
// of its own an absent one is lost.
//
// xarray may also write a store's tiles again in place, which leaves our metadata
// as it was. The chunk of classes then shows another compressor's hand. As that
// is weaker evidence, the classes must also allow the array to be empty there.
func (s *Store) isOmitted(a Array, tile int) bool {
	if s.foreign && !a.Derived {
		return true
	}
	classes := make([]orbit.Class, s.Tiles.Tile.X*s.Tiles.Tile.Y)
	packed, err := disk.ReadFile(s.chunkPath(Class, tile))
	if err != nil || unpack(Bytes(classes), packed) != nil {
		return false
	}
	if !s.rewritten[a.Name] && bytes.Equal(packed, pack(new(buffer), Bytes(classes), Uint8, len(classes))) {
		return false
	}
	isExponent := strings.TrimRight(a.Name, "0123456789")+"1" == Lyapunov(1)
	return !slices.ContainsFunc(classes, func(c orbit.Class) bool { return c == orbit.Periodic || isExponent && c.Bounded() })
}

package store

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// A document is a JSON file beside the arrays. Each has a spare: a compressed copy
// with a checksum, which is written first and believed first. Either shows that
// the other is lost, and restores it. The stores of the first release have no spares.

const (
	// sideGroup is an empty Zarr group whose folder holds the documents, where
	// Zarr's readers do not stumble over them.
	sideGroup = "_dynatlas"

	spareFolder, spareSuffix = "spare", ".gz"

	// largestDocument bounds the memory that a spare can make a reader take.
	largestDocument = 1 << 30
)

// Documents whose meaning the store knows.
const (
	settingsDocument = "settings.json"

	// FinishedDocument is the last thing that a run writes, so a store that has it
	// once had all its files.
	FinishedDocument = "finished.json"

	// CurvesDocument holds bifurcation curves, which do not depend on the method.
	CurvesDocument = "curves.json"
)

// documentName matches every document that dynatlas writes. Any other file is not ours.
var documentName = regexp.MustCompile(`^(settings|finished|curves|basins|(devices|catalogues)/[0-9a-f]{16}|finds/\d+)\.json$`)

func (s *Store) documentPath(name string) string { return s.path(sideGroup, name) }

func (s *Store) sparePath(name string) string {
	return s.path(sideGroup, spareFolder, name+spareSuffix)
}

// WriteDocument keeps JSON beside the arrays, atomically, under a name such as
// "curves.json" or "finds/17.json".
func (s *Store) WriteDocument(name string, data []byte) error {
	if !documentName.MatchString(name) {
		return fmt.Errorf("%q is not among the names of documents", name)
	}
	if err := s.beginWrite(); err != nil {
		return err
	}
	return s.writeDocument(name, data)
}

func (s *Store) writeDocument(name string, data []byte) error {
	var spare bytes.Buffer
	packer := must(gzip.NewWriterLevel(&spare, gzip.BestSpeed))
	_, err := packer.Write(data)
	if err := errors.Join(err, packer.Close()); err != nil {
		return err
	}
	if err := writeBytes(s.sparePath(name), spare.Bytes()); err != nil {
		return err
	}
	disk.SyncDir(filepath.Dir(s.sparePath(name))) // a tile written next may rely on it
	return writeBytes(s.documentPath(name), data)
}

// ReadDocument returns a document. The error wraps fs.ErrNotExist if there is none.
func (s *Store) ReadDocument(name string) ([]byte, error) {
	if s.isDraft() {
		return nil, fmt.Errorf("%s: %w", s.documentPath(name), fs.ErrNotExist)
	}
	if data, damage, err := s.readSpare(name); damage == nil {
		return data, err
	}
	return disk.ReadFile(s.documentPath(name))
}

// readSpare returns the contents of a spare, or what is wrong with it, or a failure of the disk.
func (s *Store) readSpare(name string) ([]byte, *DamageError, error) {
	data, err := disk.ReadFile(s.sparePath(name))
	if err != nil && !disk.IsAbsent(err) {
		return nil, nil, err
	}
	var unpacker io.Reader
	if err == nil {
		unpacker, err = gzip.NewReader(bytes.NewReader(data))
	}
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(unpacker, largestDocument))
	}
	if err != nil {
		return nil, s.damage(s.sparePath(name), err), nil
	}
	return data, nil, nil
}

// Documents returns the sorted names, such as "finds/17.json", of the documents
// in a folder such as "finds". The folder "" gives all.
func (s *Store) Documents(folder string) ([]string, error) {
	if s.isDraft() {
		return nil, nil
	}
	var names []string
	for _, dir := range []string{s.path(sideGroup, folder), s.path(sideGroup, spareFolder, folder)} {
		err := disk.Walk(dir, func(name string, entry fs.DirEntry) error {
			if name = documentOf(strings.TrimPrefix(folder+"/"+name, "/")); name != "" && !entry.IsDir() {
				names = append(names, name)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

// documentOf returns the document that a file of the side group holds, or is the spare of.
func documentOf(file string) string {
	name := strings.TrimSuffix(strings.TrimPrefix(file, spareFolder+"/"), spareSuffix)
	if !documentName.MatchString(name) {
		return ""
	}
	return name
}

func (s *Store) hasDocument(name string) bool {
	return !disk.Absent(s.documentPath(name)) || !disk.Absent(s.sparePath(name))
}

func (s *Store) isFinished() bool { return s.hasDocument(FinishedDocument) }

// auditDocument returns what is wrong with a document and its spare, and the
// contents that they should have. Those are nil if both are lost.
func (s *Store) auditDocument(name string, wantSpare bool) (sound []byte, flaws []*DamageError, err error) {
	path := s.documentPath(name)
	spare, damage, err := s.readSpare(name)
	if err != nil {
		return nil, nil, err
	}
	if damage != nil && (wantSpare || !disk.IsAbsent(damage.Cause)) {
		flaws = append(flaws, damage)
	}
	text, err := disk.ReadFile(path)
	switch {
	case disk.IsAbsent(err):
	case err != nil:
		return nil, nil, err
	case !json.Valid(text):
		err = errNotJSON
	case damage == nil && !bytes.Equal(text, spare):
		err = errors.New("it differs from its spare")
	default:
		return text, flaws, nil
	}
	return spare, append(flaws, s.damage(path, err)), nil
}

var errNotJSON = errors.New("it is not JSON")

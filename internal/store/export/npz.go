package export

import (
	"archive/zip"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/klauspost/compress/flate"

	"github.com/dynatlas/dynatlas/internal/store"
)

// This file follows NumPy's numpy.lib.format: an .npz file is a zip archive of
// .npy files, here of version 1.0.

var npyTypes = map[store.Type]string{store.Uint8: "|u1", store.Int32: "<i4", store.Float64: "<f8"}

// npzWriter keeps the first error, after which it does nothing.
type npzWriter struct {
	archive *zip.Writer
	member  io.Writer
	names   nameSet
	err     error
}

func (e *Exporter) writeNPZ(ctx context.Context, w io.Writer) error {
	s := e.Store
	settings, err := s.Attributes()
	if err != nil {
		return err
	}
	z := &npzWriter{archive: zip.NewWriter(w), names: nameSet{}}
	z.archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, 3) })
	for _, a := range s.Results() {
		if z.begin(a.Name, npyTypes[a.Type], fmt.Sprintf("%d, %d", s.Y.Size, s.X.Size)); z.err == nil {
			z.err = e.writeArray(ctx, z.member, a, false)
		}
	}
	x, y := s.Coordinates()
	for i, axis := range []store.Axis{s.X, s.Y} {
		z.begin([]string{x, y}[i], npyTypes[store.Float64], fmt.Sprintf("%d,", axis.Size))
		z.write(store.Bytes(axis.Values(0, axis.Size)))
	}
	z.texts("x_axis", "", x)
	z.texts("y_axis", "", y)
	z.texts("class_names", fmt.Sprintf("%d,", len(classNames())), classNames()...)
	z.texts("settings", "", string(settings))
	if z.err != nil {
		return z.err
	}
	return z.archive.Close()
}

// begin starts an array, whose shape is the inside of a Python tuple.
func (z *npzWriter) begin(name, dataType, shape string) {
	if z.err != nil {
		return
	}
	// A fixed date makes exports of one atlas equal.
	entry := &zip.FileHeader{Name: z.names.claim(name) + ".npy", Method: zip.Deflate, Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)}
	if dataType == npyTypes[store.Float64] {
		entry.Method = zip.Store // mantissas do not compress
	}
	z.member, z.err = z.archive.CreateHeader(entry)

	const magic, alignment = "\x93NUMPY\x01\x00", 64
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", dataType, shape)
	header += strings.Repeat(" ", -(len(magic)+2+len(header)+1)&(alignment-1)) + "\n"
	z.write(append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(header))), header...))
}

func (z *npzWriter) write(data []byte) {
	if z.err == nil {
		_, z.err = z.member.Write(data)
	}
}

// texts writes strings as NumPy's fixed-width UTF-32, which needs no pickle.
func (z *npzWriter) texts(name, shape string, texts ...string) {
	width := 1
	for _, text := range texts {
		width = max(width, utf8.RuneCountInString(text))
	}
	z.begin(name, fmt.Sprintf("<U%d", width), shape)
	for _, text := range texts {
		padded := make([]int32, width)
		copy(padded, []rune(text))
		z.write(store.Bytes(padded))
	}
}

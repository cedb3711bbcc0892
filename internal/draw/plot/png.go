package plot

import (
	"bufio"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"io"

	"github.com/klauspost/compress/zlib"
)

// pngEncoder writes a PNG file row by row. Unlike image/png it needs no whole
// image in memory, records the resolution, and deflates at a few ns a pixel.
type pngEncoder struct {
	chunks   pngChunks
	data     *bufio.Writer
	deflate  *zlib.Writer
	previous []byte // the last row, if rows are stored as differences from it
	line     []byte
}

// pngChunks writes the chunks of a PNG file, and keeps the first error.
type pngChunks struct {
	w   io.Writer
	err error
}

func (c *pngChunks) raw(data []byte) {
	if c.err == nil {
		_, c.err = c.w.Write(data)
	}
}

func (c *pngChunks) chunk(kind string, data []byte) {
	c.raw(append(binary.BigEndian.AppendUint32(nil, uint32(len(data))), kind...))
	c.raw(data)
	c.raw(binary.BigEndian.AppendUint32(nil, crc32.Update(crc32.ChecksumIEEE([]byte(kind)), crc32.IEEETable, data)))
}

// Write stores part of the compressed image.
func (c *pngChunks) Write(data []byte) (int, error) {
	c.chunk("IDAT", data)
	return len(data), c.err
}

// newPNGEncoder starts an image whose rows hold an index into palette for each
// pixel or, with no palette, red, green and blue. A dpi of 0 is not recorded.
func newPNGEncoder(w io.Writer, size image.Point, palette []color.RGBA, dpi int) *pngEncoder {
	const trueColour, indexed, level = 2, 3, 3
	pair := func(a, b int) []byte {
		return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(a)), uint32(b))
	}
	e := &pngEncoder{chunks: pngChunks{w: w}}
	e.chunks.raw([]byte("\x89PNG\r\n\x1a\n"))
	if palette == nil {
		e.chunks.chunk("IHDR", append(pair(size.X, size.Y), 8, trueColour, 0, 0, 0))
		e.previous = make([]byte, 3*size.X)
	} else {
		e.chunks.chunk("IHDR", append(pair(size.X, size.Y), 8, indexed, 0, 0, 0))
		var entries []byte
		for _, c := range palette {
			entries = append(entries, c.R, c.G, c.B)
		}
		e.chunks.chunk("PLTE", entries)
	}
	if dpi > 0 {
		perMetre := int(float64(dpi)/0.0254 + 0.5)
		e.chunks.chunk("pHYs", append(pair(perMetre, perMetre), 1))
	}
	e.data = bufio.NewWriterSize(&e.chunks, 64<<10)
	e.deflate, _ = zlib.NewWriterLevel(e.data, level) // fails for an unknown level only
	return e
}

func (e *pngEncoder) writeRow(row []byte) {
	const filterNone, filterUp = 0, 2
	e.line = append(append(e.line[:0], filterNone), row...)
	if e.previous != nil {
		e.line[0] = filterUp
		differences := e.line[1:]
		for i, above := range e.previous {
			differences[i] -= above
		}
		copy(e.previous, row)
	}
	_, _ = e.deflate.Write(e.line) // chunks keeps the error
}

// Close ends the file.
func (e *pngEncoder) Close() error {
	_ = e.deflate.Close() // chunks keeps the error
	_ = e.data.Flush()
	e.chunks.chunk("IEND", nil)
	return e.chunks.err
}

// Err returns the first failure to write, after which rows are dropped.
func (e *pngEncoder) Err() error { return e.chunks.err }

// RasterEncoder writes a PNG file of indices into a palette, row by row from the top.
type RasterEncoder struct {
	*pngEncoder
	palette []color.RGBA
	row     []byte
}

// NewRasterEncoder starts an image, which is indexed if the palette is short enough.
func NewRasterEncoder(w io.Writer, size image.Point, palette []color.RGBA) *RasterEncoder {
	if len(palette) <= 256 {
		return &RasterEncoder{newPNGEncoder(w, size, palette, 0), palette, make([]byte, size.X)}
	}
	return &RasterEncoder{newPNGEncoder(w, size, nil, 0), palette, make([]byte, 3*size.X)}
}

// WriteRow adds the next row.
func (e *RasterEncoder) WriteRow(indices []uint16) {
	if len(e.row) == len(indices) {
		for x, index := range indices {
			e.row[x] = byte(index)
		}
	} else {
		for x, index := range indices {
			c := e.palette[index]
			e.row[3*x], e.row[3*x+1], e.row[3*x+2] = c.R, c.G, c.B
		}
	}
	e.writeRow(e.row)
}

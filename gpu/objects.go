//go:build cgo && !darwin

package gpu

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/go-gl/gl/v4.3-core/gl"
)

// All of this runs on the context's thread.

// buffer is the name of an OpenGL buffer.
type buffer uint32

func newBuffer(bytes int, usage uint32) buffer {
	var name uint32
	gl.GenBuffers(1, &name)
	gl.BindBuffer(gl.COPY_WRITE_BUFFER, name)
	gl.BufferData(gl.COPY_WRITE_BUFFER, max(bytes, 16), nil, usage) // an empty one cannot be bound
	return buffer(name)
}

func bufferOf(data []byte) buffer {
	b := newBuffer(len(data), gl.STATIC_DRAW)
	b.write(0, data)
	return b
}

func (b buffer) bind(binding uint32) { gl.BindBufferBase(gl.SHADER_STORAGE_BUFFER, binding, uint32(b)) }

func (b buffer) write(offset int, data []byte) {
	if len(data) > 0 {
		gl.BindBuffer(gl.COPY_WRITE_BUFFER, uint32(b))
		gl.BufferSubData(gl.COPY_WRITE_BUFFER, offset, len(data), gl.Ptr(data))
	}
}

func (b buffer) copyFrom(offset int, source buffer, sourceOffset, bytes int) {
	gl.BindBuffer(gl.COPY_READ_BUFFER, uint32(source))
	gl.BindBuffer(gl.COPY_WRITE_BUFFER, uint32(b))
	gl.CopyBufferSubData(gl.COPY_READ_BUFFER, gl.COPY_WRITE_BUFFER, sourceOffset, offset, bytes)
}

// view returns the start of b, which any thread may read until endView, or nil.
func (b buffer) view(bytes int) []byte {
	gl.BindBuffer(gl.COPY_READ_BUFFER, uint32(b))
	start := gl.MapBufferRange(gl.COPY_READ_BUFFER, 0, bytes, gl.MAP_READ_BIT)
	if start == nil {
		return nil
	}
	return unsafe.Slice((*byte)(start), bytes)
}

// endView reports whether what was viewed was sound.
func (b buffer) endView() bool {
	gl.BindBuffer(gl.COPY_READ_BUFFER, uint32(b))
	return gl.UnmapBuffer(gl.COPY_READ_BUFFER)
}

func deleteBuffers(buffers ...buffer) {
	for _, b := range buffers {
		name := uint32(b)
		gl.DeleteBuffers(1, &name)
	}
}

// image is a buffer that shaders see as a row of texels.
type image struct {
	buffer
	texture, format uint32
}

func newImage(bytes int, format uint32) image {
	m := image{buffer: newBuffer(bytes, gl.DYNAMIC_COPY), format: format}
	gl.GenTextures(1, &m.texture)
	gl.BindTexture(gl.TEXTURE_BUFFER, m.texture)
	gl.TexBuffer(gl.TEXTURE_BUFFER, format, uint32(m.buffer))
	return m
}

func (m image) bind(unit uint32) {
	gl.BindImageTexture(unit, m.texture, 0, false, 0, gl.READ_WRITE, m.format)
}

func deleteImages(images ...image) {
	for _, m := range images {
		gl.DeleteTextures(1, &m.texture)
		deleteBuffers(m.buffer)
	}
}

// recast returns the memory of from as elements of another type.
func recast[To, From any](from []From) []To {
	bytes := uintptr(len(from)) * unsafe.Sizeof(*new(From))
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(from))), bytes/unsafe.Sizeof(*new(To)))
}

// converted appends the numbers of from to into, as another type.
func converted[To, From ~int | int32 | float32 | float64](into []To, from []From) []To {
	into = slices.Grow(into, len(from))
	for _, x := range from {
		into = append(into, To(x))
	}
	return into
}

// shader is a linked compute shader.
type shader struct {
	name uint32

	// uniforms holds the length of the uniform at each location. Setting one
	// that the compiler dropped would be an error.
	uniforms map[int32]int
}

func newShader(source string) (*shader, error) {
	text, free := gl.Strs(source + "\x00")
	defer free()
	s := &shader{name: gl.CreateShaderProgramv(gl.COMPUTE_SHADER, 1, text)}
	var linked, count int32
	if gl.GetProgramiv(s.name, gl.LINK_STATUS, &linked); linked == gl.FALSE {
		defer s.delete()
		log := make([]byte, 1000)
		gl.GetProgramInfoLog(s.name, int32(len(log)), &count, &log[0])
		return nil, fmt.Errorf("the driver cannot compile a shader, so use --backend cpu: %s", log[:count])
	}
	s.findUniforms()
	return s, nil
}

func (s *shader) findUniforms() {
	var count int32
	s.uniforms = map[int32]int{}
	gl.GetProgramInterfaceiv(s.name, gl.UNIFORM, gl.ACTIVE_RESOURCES, &count)
	for i := range uint32(count) {
		wanted, answers := [2]uint32{gl.LOCATION, gl.ARRAY_SIZE}, [2]int32{}
		gl.GetProgramResourceiv(s.name, gl.UNIFORM, i, 2, &wanted[0], 2, nil, &answers[0])
		s.uniforms[answers[0]] = int(answers[1])
	}
}

// set gives values to a uniform of s, which is in use.
func (s *shader) set(location int32, values ...int32) {
	if count := min(s.uniforms[location], len(values)); count > 0 {
		gl.Uniform1iv(location, int32(count), &values[0])
	}
}

func (s *shader) delete() { gl.DeleteProgram(s.name) }

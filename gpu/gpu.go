// Package gpu runs the kernel's stages as OpenGL compute shaders. It is the only
// package that needs cgo, and without cgo it says so.
package gpu

//go:build cgo && !glfw

// go-gl links libGL, and through it X11, for one function that only its own loader
// calls. We give it EGL's loader instead. With this stand-in the linker needs nothing
// from libGL and drops it, so the program starts on a node that has no graphics libraries.

#include <stddef.h>

__attribute__((visibility("hidden"))) void *glXGetProcAddress(const unsigned char *name) {
    (void)name;
    return NULL;
}

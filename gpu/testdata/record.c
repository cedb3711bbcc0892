// A libEGL.so.1 that hands on every call to the real one, and writes the OpenGL calls
// that touch a buffer to the file RECORDED_CALLS: a name and three numbers on each line.

#include <GL/glcorearb.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void record(const char *name, unsigned long a, unsigned long b, unsigned long c) {
    static FILE *file;
    if (!file && !(file = fopen(getenv("RECORDED_CALLS"), "w"))) abort();
    fprintf(file, "%s %lu %lu %lu\n", name, a, b, c);
    fflush(file);
}

// Each row has a function's result, its name, its parameters, its arguments, and the three numbers to record.
#define CALLS(X) \
    X(void, glBindBuffer, (GLenum t, GLuint b), (t, b), t, b, 0) \
    X(void, glBindBufferBase, (GLenum t, GLuint i, GLuint b), (t, i, b), t, i, b) \
    X(void, glBindTexture, (GLenum t, GLuint x), (t, x), t, x, 0) \
    X(void, glTexBuffer, (GLenum t, GLenum f, GLuint b), (t, f, b), t, b, 0) \
    X(void, glBindImageTexture, (GLuint u, GLuint x, GLint l, GLboolean d, GLint y, GLenum a, GLenum f), (u, x, l, d, y, a, f), u, x, 0) \
    X(void, glDeleteBuffers, (GLsizei n, const GLuint *b), (n, b), n, b[0], 0) \
    X(void, glBufferData, (GLenum t, GLsizeiptr n, const void *d, GLenum u), (t, n, d, u), t, 0, 0) \
    X(void, glBufferSubData, (GLenum t, GLintptr o, GLsizeiptr n, const void *d), (t, o, n, d), t, 0, 0) \
    X(void, glGetBufferSubData, (GLenum t, GLintptr o, GLsizeiptr n, void *d), (t, o, n, d), t, 0, 0) \
    X(void, glClearBufferData, (GLenum t, GLenum i, GLenum f, GLenum y, const void *d), (t, i, f, y, d), t, 0, 0) \
    X(void, glClearBufferSubData, (GLenum t, GLenum i, GLintptr o, GLsizeiptr n, GLenum f, GLenum y, const void *d), (t, i, o, n, f, y, d), t, 0, 0) \
    X(void, glCopyBufferSubData, (GLenum r, GLenum w, GLintptr a, GLintptr b, GLsizeiptr n), (r, w, a, b, n), r, w, 0) \
    X(void *, glMapBufferRange, (GLenum t, GLintptr o, GLsizeiptr n, GLbitfield a), (t, o, n, a), t, 0, 0) \
    X(void, glDispatchCompute, (GLuint x, GLuint y, GLuint z), (x, y, z), x, y, z) \
    X(void, glDispatchComputeIndirect, (GLintptr o), (o), o, 0, 0) \
    X(void, glMemoryBarrier, (GLbitfield b), (b), b, 0, 0)

#define DEFINE(result, name, parameters, arguments, a, b, c) \
    static result (*real_##name) parameters; \
    static result recording_##name parameters { record(#name, a, b, c); return real_##name arguments; }
CALLS(DEFINE)

void *eglGetProcAddress(const char *wanted) {
    void *(*lookup)(const char *) = dlsym(dlopen("libEGL.so", RTLD_NOW | RTLD_GLOBAL), "eglGetProcAddress");
    void *real = lookup(wanted);
#define WRAP(result, name, ...) \
    if (real && !strcmp(wanted, #name)) return real_##name = real, recording_##name;
    CALLS(WRAP)
    return real;
}

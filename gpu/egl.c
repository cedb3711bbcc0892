//go:build cgo && !darwin && !windows && !glfw

// EGL is loaded at run time, so that a machine without it still has the CPU engine.

#include "egl.h"

#include <dlfcn.h>
#include <stddef.h>

static PFNEGLGETPROCADDRESSPROC get_proc;

#define CALL(type, name) ((type)get_proc(#name))

const char *egl_load(void) {
    void *library = dlopen("libEGL.so.1", RTLD_NOW | RTLD_GLOBAL);
    if (library) get_proc = (PFNEGLGETPROCADDRESSPROC)dlsym(library, "eglGetProcAddress");
    return get_proc ? NULL : dlerror();
}

void *egl_proc(const char *name) { return (void *)get_proc(name); }

int egl_devices(EGLDeviceEXT *devices, int most) {
    EGLint count = 0;
    PFNEGLQUERYDEVICESEXTPROC query = CALL(PFNEGLQUERYDEVICESEXTPROC, eglQueryDevicesEXT);
    return query && query(most, devices, &count) ? count : 0;
}

const char *egl_device_string(EGLDeviceEXT device, EGLint name) {
    return CALL(PFNEGLQUERYDEVICESTRINGEXTPROC, eglQueryDeviceStringEXT)(device, name);
}

int egl_cuda_index(EGLDeviceEXT device) {
    EGLAttrib index;
    PFNEGLQUERYDEVICEATTRIBEXTPROC query = CALL(PFNEGLQUERYDEVICEATTRIBEXTPROC, eglQueryDeviceAttribEXT);
    return query(device, EGL_CUDA_DEVICE_NV, &index) ? (int)index : -1;
}

int egl_uuid(EGLDeviceEXT device, unsigned char *uuid, int most) {
    EGLint size = 0;
    PFNEGLQUERYDEVICEBINARYEXTPROC query = CALL(PFNEGLQUERYDEVICEBINARYEXTPROC, eglQueryDeviceBinaryEXT);
    return query && query(device, EGL_DEVICE_UUID_EXT, most, uuid, &size) ? size : 0;
}

// create asks to be told of resets if robust is set.
static EGLContext create(EGLDisplay display, EGLConfig config, int robust) {
    EGLint attributes[] = {
        EGL_CONTEXT_MAJOR_VERSION, 4,
        EGL_CONTEXT_MINOR_VERSION, 3,
        EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
        robust ? EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY : EGL_NONE, EGL_LOSE_CONTEXT_ON_RESET,
        EGL_NONE,
    };
    return CALL(PFNEGLCREATECONTEXTPROC, eglCreateContext)(display, config, EGL_NO_CONTEXT, attributes);
}

const char *egl_open(EGLDeviceEXT device, egl_context *out) {
    out->display = CALL(PFNEGLGETPLATFORMDISPLAYEXTPROC, eglGetPlatformDisplayEXT)(EGL_PLATFORM_DEVICE_EXT, device, NULL);
    if (!out->display || !CALL(PFNEGLINITIALIZEPROC, eglInitialize)(out->display, NULL, NULL))
        return "its driver does not start";
    if (!CALL(PFNEGLBINDAPIPROC, eglBindAPI)(EGL_OPENGL_API)) return "it has no desktop OpenGL";

    EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE}, found = 0;
    EGLConfig config = EGL_NO_CONFIG_KHR;
    CALL(PFNEGLCHOOSECONFIGPROC, eglChooseConfig)(out->display, wanted, &config, 1, &found);

    out->context = create(out->display, config, 1);
    if (!out->context) out->context = create(out->display, config, 0);
    if (!out->context) return "it lacks OpenGL 4.3";
    if (CALL(PFNEGLMAKECURRENTPROC, eglMakeCurrent)(out->display, EGL_NO_SURFACE, EGL_NO_SURFACE, out->context))
        return NULL;
    egl_close(out);
    return "it cannot compute without a window";
}

// egl_close leaves the display, which all contexts on the device share.
void egl_close(egl_context *c) {
    CALL(PFNEGLMAKECURRENTPROC, eglMakeCurrent)(c->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    CALL(PFNEGLDESTROYCONTEXTPROC, eglDestroyContext)(c->display, c->context);
    CALL(PFNEGLRELEASETHREADPROC, eglReleaseThread)();
}

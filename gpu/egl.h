#define EGL_NO_X11
#define EGL_EGL_PROTOTYPES 0
#include <EGL/egl.h>
#include <EGL/eglext.h>

typedef struct {
    EGLDisplay display;
    EGLContext context;
} egl_context;

// egl_load and egl_open return NULL, or else why they failed.
const char *egl_load(void);
const char *egl_open(EGLDeviceEXT device, egl_context *out);
void egl_close(egl_context *c);

void *egl_proc(const char *name);
int egl_devices(EGLDeviceEXT *devices, int most);
const char *egl_device_string(EGLDeviceEXT device, EGLint name);
int egl_cuda_index(EGLDeviceEXT device);
int egl_uuid(EGLDeviceEXT device, unsigned char *uuid, int most);

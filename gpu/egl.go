//go:build cgo && !darwin && !windows && !glfw

package gpu

// #cgo linux LDFLAGS: -Wl,--as-needed -ldl
// #include <stdlib.h>
// #include "egl.h"
import "C"

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

const howToGetEGL = "install the GPU's driver with its EGL library, or Mesa's software renderer " +
	"(on Debian and Ubuntu: apt install libegl1 libgl1-mesa-dri)"

// listAdapters asks EGL, which needs no display and knows each GPU of a machine.
var listAdapters = sync.OnceValues(func() ([]adapter, error) {
	if fault := C.egl_load(); fault != nil {
		return nil, fmt.Errorf("EGL is missing (%s); %s", C.GoString(fault), howToGetEGL)
	}
	var devices [64]C.EGLDeviceEXT
	count := C.egl_devices(&devices[0], C.int(len(devices)))
	if count == 0 {
		return nil, errors.New("EGL lists no device; " + howToGetEGL)
	}
	adapters := make([]adapter, count)
	for i := range adapters {
		adapters[i] = eglAdapter(devices[i])
	}
	return adapters, nil
})

func eglAdapter(device C.EGLDeviceEXT) adapter {
	extensions := strings.Fields(C.GoString(C.egl_device_string(device, C.EGL_EXTENSIONS)))
	a := adapter{cudaIndex: -1, software: slices.Contains(extensions, "EGL_MESA_device_software")}
	if slices.Contains(extensions, "EGL_EXT_device_drm") {
		a.name = C.GoString(C.egl_device_string(device, C.EGL_DRM_DEVICE_FILE_EXT))
	}
	a.name = cmp.Or(a.name, "an EGL device")
	if slices.Contains(extensions, "EGL_NV_device_cuda") {
		a.cudaIndex = int(C.egl_cuda_index(device))
	}
	if slices.Contains(extensions, "EGL_EXT_device_persistent_id") {
		var uuid [16]byte
		size := int(C.egl_uuid(device, (*C.uchar)(&uuid[0]), C.int(len(uuid))))
		a.uuid = hex.EncodeToString(uuid[:min(size, len(uuid))])
	}
	a.open = func() (func(), error) {
		context := new(C.egl_context)
		if fault := C.egl_open(device, context); fault != nil {
			return nil, errors.New(C.GoString(fault))
		}
		return func() { C.egl_close(context) }, nil
	}
	return a
}

func procAddress(name string) unsafe.Pointer {
	text := C.CString(name)
	defer C.free(unsafe.Pointer(text))
	return C.egl_proc(text)
}

package report

import "github.com/dynatlas/dynatlas/internal/orbit"

// Device says where something was computed. A report embeds it to get its three keys.
type Device struct {
	Backend  string `json:"backend"`
	Name     string `json:"device"`
	Software bool   `json:"software"` // an OpenGL renderer that runs on the CPU
}

// DeviceOf returns what a report says of an engine's device.
func DeviceOf(d orbit.Device) Device { return Device{d.Backend, d.Name, d.Software} }

// Describe names devices for a reader, and never lets a software renderer pass for a GPU.
func Describe(devices ...Device) string {
	return Join(devices, func(_ int, d Device) string {
		if d.Software {
			d.Name += ", a software renderer"
		}
		return d.Backend + " (" + d.Name + ")"
	})
}

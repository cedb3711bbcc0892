package store

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// Device is the record of a device that computed tiles.
type Device struct {
	Backend  string `json:"backend"`
	Name     string `json:"name"`
	Driver   string `json:"driver"`
	Software bool   `json:"software"`
	Exact    bool   `json:"exact"`
	UUID     string `json:"uuid,omitempty"`
	Build    string `json:"build,omitempty"` // of the dynatlas that drove it
}

// DeviceOf returns the record of d, driven by that build of dynatlas.
func DeviceOf(d orbit.Device, build string) Device {
	return Device{d.Backend, d.Name, d.Driver, d.Software, d.Exact, d.UUID, build}
}

// AddDevice records that d takes part. Each device has a file of its own, so
// shards cannot undo each other's records.
func (s *Store) AddDevice(d Device) error {
	text, err := marshal(d)
	if err != nil {
		return err
	}
	sum := sha256.Sum256(text)
	return s.WriteDocument(fmt.Sprintf("devices/%x.json", sum[:8]), text)
}

// Devices returns each device that took part, the store's creator first. It passes
// over a damaged record, which Audit names.
func (s *Store) Devices() ([]Device, error) {
	names, err := s.Documents("devices")
	if err != nil {
		return nil, err
	}
	var devices []Device
	if s.Device != (Device{}) {
		devices = append(devices, s.Device)
	}
	for _, name := range names {
		text, err := s.ReadDocument(name)
		if err != nil && !disk.IsAbsent(err) {
			return nil, err
		}
		var d Device
		if json.Unmarshal(text, &d) == nil && !slices.Contains(devices, d) {
			devices = append(devices, d)
		}
	}
	return devices, nil
}

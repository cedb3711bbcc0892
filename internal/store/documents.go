package store

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/dynatlas/dynatlas/internal/orbit"
)

// sideGroup is an empty Zarr group whose folder holds the documents, where
// Zarr's readers do not stumble over them.
const sideGroup = "_dynatlas"

func (s *Store) documentPath(name string) string {
	return filepath.Join(s.root(), sideGroup, filepath.FromSlash(name))
}

// WriteDocument keeps data beside the arrays, atomically, under a name such as
// "curves.json" or "tiles/17.json".
func (s *Store) WriteDocument(name string, data []byte) error {
	if !filepath.IsLocal(name) || name == metadataFile {
		return fmt.Errorf("%q cannot name a document", name)
	}
	path := s.documentPath(name)
	defer syncDir(filepath.Dir(path)) // a tile written next may rely on it
	return writeBytes(path, data)
}

// ReadDocument returns a document. The error wraps fs.ErrNotExist if there is none.
func (s *Store) ReadDocument(name string) ([]byte, error) {
	return os.ReadFile(s.documentPath(name))
}

// Documents returns the sorted names, such as "tiles/17.json", of the documents
// in a folder such as "tiles".
func (s *Store) Documents(folder string) ([]string, error) {
	entries, err := os.ReadDir(s.documentPath(folder))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	var names []string
	for _, entry := range entries {
		if !entry.IsDir() && entry.Name()[0] != '.' {
			names = append(names, folder+"/"+entry.Name())
		}
	}
	return names, err
}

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

// Devices returns each device that took part, the store's creator first.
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
		if err != nil {
			return nil, err
		}
		var d Device
		if err := json.Unmarshal(text, &d); err != nil {
			return nil, fmt.Errorf("the record %s is damaged: %w; delete it", s.documentPath(name), err)
		}
		if !slices.Contains(devices, d) {
			devices = append(devices, d)
		}
	}
	return devices, nil
}

// publishDevices sets the root's attribute "devices", and keeps all the others,
// a user's too.
func (s *Store) publishDevices() error {
	devices, err := s.Devices()
	if err != nil {
		return err
	}
	path := filepath.Join(s.root(), metadataFile)
	old, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var root, attributes map[string]json.RawMessage
	if err := json.Unmarshal(old, &root); err != nil {
		return err
	}
	if err := json.Unmarshal(root["attributes"], &attributes); err != nil || attributes == nil {
		return fmt.Errorf("%s %w: it has no attributes", s.root(), ErrUnreadable)
	}
	if attributes["devices"], err = marshal(devices); err != nil {
		return err
	}
	if root["attributes"], err = marshal(attributes); err != nil {
		return err
	}
	text, err := marshal(root)
	if err != nil || slices.Equal(text, old) {
		return err
	}
	return writeBytes(path, text)
}

package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io/fs"
	"maps"
	"path"

	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// The settings are the attributes of the root group. A document holds a copy,
// since xarray empties those attributes when it adds an array.

// readRoot returns the members of the root's metadata, and its attributes. If the
// file is missing or is not such an object, it returns that as damage.
func (s *Store) readRoot() (group, attributes map[string]json.RawMessage, damage *DamageError, err error) {
	text, err := disk.ReadFile(s.path(metadataFile))
	if err != nil && !disk.IsAbsent(err) {
		return nil, nil, nil, err
	}
	if err == nil && (json.Unmarshal(text, &group) != nil || group == nil) {
		err = errNotJSON
	}
	if err != nil {
		return nil, nil, s.damage(s.path(metadataFile), err), nil
	}
	_ = json.Unmarshal(group["attributes"], &attributes) // a group need have none
	return group, attributes, nil, nil
}

func (s *Store) readSettings() error {
	group, _, damage, err := s.readRoot()
	if err != nil {
		return s.unreadable(err)
	}
	cause := s.parseSettings(group["attributes"])
	if cause == nil || errors.Is(cause, ErrNewerFormat) {
		return cause
	}
	s.attributesLost = true
	text, err := s.ReadDocument(settingsDocument)
	if err != nil && !disk.IsAbsent(err) {
		return s.unreadable(err)
	}
	if err := s.parseSettings(text); err == nil || errors.Is(err, ErrNewerFormat) {
		return err
	}
	fault := fmt.Sprintf("%s: %v", metadataFile, cause)
	if damage != nil {
		fault = damage.Fault()
	}
	if disk.Absent(s.path(sideGroup)) {
		return s.unreadable(fmt.Errorf("dynatlas did not write it (%s)", fault))
	}
	return s.unreadable(fmt.Errorf("%w (%s); restore that file, or compute the atlas again with --force", ErrNoSettings, fault))
}

// parseSettings fills s from the attributes of a root group.
func (s *Store) parseSettings(text []byte) error {
	// The version comes first, since a newer format may change all else.
	var head struct {
		FormatVersion int `json:"format_version"`
	}
	if json.Unmarshal(text, &head) != nil || head.FormatVersion < 1 {
		return errors.New("its attributes have no format_version")
	}
	if head.FormatVersion > FormatVersion {
		return fmt.Errorf("%s %w: its format is version %d, and this one reads up to %d; upgrade dynatlas", s.root, ErrNewerFormat, head.FormatVersion, FormatVersion)
	}
	var a attributes
	if err := json.Unmarshal(text, &a); err != nil {
		return err
	}
	if err := errors.Join(a.check(), checkName(a.XAxis), checkName(a.YAxis)); err != nil {
		return err
	}
	tiles := Tiling{Size: image.Pt(a.X.Size, a.Y.Size), Tile: image.Pt(a.Tile[0], a.Tile[1])}
	if !tiles.plausible() {
		return fmt.Errorf("tiles of %dx%d do not suit the atlas", a.Tile[0], a.Tile[1])
	}
	s.Spec, s.Tiles, s.xName, s.yName = a.Spec, tiles, a.XAxis, a.YAxis
	return nil
}

// AttributesLost reports whether the root's attributes lacked the settings when s was opened.
func (s *Store) AttributesLost() bool { return s.attributesLost }

func (s *Store) copySettings() error {
	text, err := marshal(s.attributes(nil))
	if err != nil {
		return err
	}
	return s.writeDocument(settingsDocument, text)
}

// members returns the members of the JSON object that value makes.
func members(value any) (members map[string]json.RawMessage, err error) {
	text, err := marshal(value)
	if err == nil {
		err = json.Unmarshal(text, &members)
	}
	return members, err
}

// Publish lists the devices in the root's attributes, and puts back the settings
// if they are lost. It keeps all else there, a user's attributes too. Shards do not call it.
func (s *Store) Publish() error {
	if err := s.beginWrite(); err != nil {
		return err
	}
	group, attributes, damage, err := s.readRoot()
	if damage != nil {
		group, err = s.rebuildRoot()
	}
	if err != nil {
		return err
	}
	devices, err := s.Devices()
	if err != nil {
		return err
	}
	ours, err := members(s.attributes(devices))
	if err != nil {
		return err
	}
	if attributes == nil {
		attributes = ours
	} else if new(Store).parseSettings(group["attributes"]) != nil {
		maps.Copy(attributes, ours)
	}
	attributes["devices"] = ours["devices"]
	if group["attributes"], err = marshal(attributes); err != nil {
		return err
	}
	text, err := marshal(group)
	if old, _ := disk.ReadFile(s.path(metadataFile)); err != nil || bytes.Equal(text, old) {
		return err
	}
	return writeBytes(s.path(metadataFile), text)
}

// rebuildRoot returns the root's metadata with the nodes that are on the disk, a user's too.
func (s *Store) rebuildRoot() (map[string]json.RawMessage, error) {
	children := map[string]json.RawMessage{}
	err := disk.Walk(s.root, func(name string, entry fs.DirEntry) error {
		if !entry.IsDir() {
			return nil
		}
		text, err := disk.ReadFile(s.path(path.Join(name, metadataFile)))
		if err == nil && json.Valid(text) {
			children[name] = text
		} else if err == nil || disk.IsAbsent(err) {
			return fs.SkipDir
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return members(s.rootGroup(children))
}

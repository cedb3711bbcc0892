package store

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestPublishListsEachDeviceOnceAndKeepsAUsersAttributes(t *testing.T) {
	spec := smallSpec()
	spec.Device = Device{Name: "first"}
	s := must(Create(t.TempDir(), spec))
	for _, name := range []string{"second", "first", "second"} {
		check(t, s.AddDevice(Device{Name: name}))
	}
	path := filepath.Join(s.root, metadataFile)
	var root object
	check(t, json.Unmarshal(must(os.ReadFile(path)), &root))
	root["attributes"].(object)["note"] = "mine"
	check(t, os.WriteFile(path, must(json.Marshal(root)), 0o644))

	check(t, s.Publish())
	var got struct {
		Attributes struct {
			Note    string
			Devices []Device
		}
	}
	check(t, json.Unmarshal(must(os.ReadFile(path)), &got))
	if got.Attributes.Note != "mine" || !slices.Equal(got.Attributes.Devices, []Device{{Name: "first"}, {Name: "second"}}) {
		t.Errorf("%+v", got)
	}
}

func TestDocumentsStayInsideTheirFolder(t *testing.T) {
	s := must(Create(t.TempDir(), smallSpec()))
	for _, name := range []string{"../class/zarr.json", metadataFile} {
		if s.WriteDocument(name, []byte("{}")) == nil {
			t.Errorf("wrote %s", name)
		}
	}
}

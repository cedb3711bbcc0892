package cache

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"
)

func openIn(t *testing.T, dir string, owner ...string) Cache {
	t.Setenv(Variable, dir)
	return Open(owner...)
}

func TestAValueNeedsItsOwnerAndItsKey(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	openIn(t, dir, "driver").Put([]byte("value"), "a", "b")
	if got := Open("driver").Get("a", "b"); string(got) != "value" {
		t.Errorf("got %q", got)
	}
	if other, joined := Open("newer driver").Get("a", "b"), Open("driver").Get("ab"); other != nil || joined != nil {
		t.Errorf("other keys give %q and %q", other, joined)
	}
}

func TestDamageIsAMiss(t *testing.T) {
	c := openIn(t, t.TempDir())
	path := func(key string) string { return filepath.Join(c.dir, c.name([]string{key})) }
	c.Put([]byte("value"), "key")
	c.Put([]byte("other"), "other")
	sound, _ := os.ReadFile(path("key"))
	other, _ := os.ReadFile(path("other"))
	damaged := [][]byte{other, append(slices.Clone(sound), 0)}
	for i := range sound {
		flipped := slices.Clone(sound)
		flipped[i] ^= 1
		damaged = append(damaged, flipped, sound[:i])
	}
	for _, data := range damaged {
		if err := os.WriteFile(path("key"), data, 0o600); err != nil || c.Get("key") != nil {
			t.Errorf("%q is not a miss (%v)", data, err)
		}
	}
	if c.Put([]byte("anew"), "key"); string(c.Get("key")) != "anew" {
		t.Error("the damaged entry stays")
	}
}

func TestACacheThatIsOffOrCannotBeWrittenKeepsNothing(t *testing.T) {
	home := t.TempDir()
	t.Chdir(home)
	t.Setenv("XDG_CACHE_HOME", home)
	if err := os.WriteFile("file", nil, 0o400); err != nil {
		t.Fatal(err)
	}
	for _, dir := range []string{"off", "", filepath.Join(home, "file", "below")} {
		c := openIn(t, dir)
		c.Put([]byte("value"), "key")
		c.Trim()
		if left, _ := os.ReadDir(home); c.Get("key") != nil || len(left) != 1 {
			t.Errorf("%q keeps %v", dir, left)
		}
	}
}

func TestWritersAtOnceLeaveOneWholeValue(t *testing.T) {
	c := openIn(t, t.TempDir())
	var writers sync.WaitGroup
	for i := range byte(4) {
		writers.Go(func() {
			for range 10 {
				c.Put(bytes.Repeat([]byte{i}, 10000), "key")
				if got := c.Get("key"); got != nil && bytes.Count(got, got[:1]) != 10000 {
					t.Error("a value is mixed")
				}
			}
		})
	}
	writers.Wait()
	if left, _ := os.ReadDir(c.dir); len(left) != 1 || c.Get("key") == nil {
		t.Errorf("they left %v", left)
	}
}

func TestTrimRemovesOnlyItsOwnAndTheLeastUsed(t *testing.T) {
	c := openIn(t, t.TempDir())
	c.mostBytes = 25000
	for age, key := range []string{"new", "old", "oldest"} {
		c.Put(make([]byte, 10000), key)
		if err := os.Chtimes(filepath.Join(c.dir, c.name([]string{key})), time.Time{}, time.Now().Add(-time.Duration(age+1)*time.Hour)); err != nil {
			t.Fatal(err)
		}
	}
	notes := filepath.Join(c.dir, "notes.gpu")
	if err := os.WriteFile(notes, make([]byte, 30000), 0o600); err != nil {
		t.Fatal(err)
	}
	c.Get("oldest")
	c.Trim()
	if _, err := os.Stat(notes); err != nil || c.Get("new") == nil || c.Get("old") != nil || c.Get("oldest") == nil {
		t.Errorf("the wrong files are gone (%v)", err)
	}
}

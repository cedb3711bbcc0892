//go:build integration && linux

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Where a is large every orbit escapes, so zarr-python leaves out those tiles' exponents and periods.
const xarrayJob = "map henon -x a=1:4 --size 512x512 --transient 50 --steps 50 --max-period 4 --no-figures --backend cpu -o "

// savings makes a folder for each way to save the store "ours" again, or to write into a copy of it.
const savings = `
import os, shutil, warnings, xarray
warnings.simplefilter("ignore")
d = xarray.open_zarr("ours/atlas.zarr").load()
def save(name, data, **options):
    os.makedirs(name, exist_ok=True)
    shutil.copy("ours/job.toml", name)
    data.to_zarr(name + "/atlas.zarr", **options)
def into(name, data, mode, source="ours"):
    shutil.copytree(source, name)
    data.to_zarr(name + "/atlas.zarr", mode=mode)
def chunked(chunks):
    return {name: {"chunks": chunks} for name in d.data_vars}

save("same", d)
save("wide", d, encoding=chunked((128, 512)))
save("small", d, encoding=chunked((128, 128)))
save("transposed", d.transpose())
save("descending", d.sortby("b", ascending=False))
save("part", d.isel(a=slice(100)))
save("dropped", d.drop_vars("lyapunov2"))
save("single", d, encoding={"lyapunov1": {"dtype": "float32", "chunks": (256, 256)}})
save("uncompressed", d, encoding={"period": {"compressors": None, "chunks": (256, 256)}})
save("version2", d.drop_encoding(), zarr_format=2)
into("overwritten", d, "w")
into("sorted", d.sortby("b", ascending=False), "a")
into("rewritten", d, "r+")
into("assigned", d.assign(twice=2*d.lyapunov1), "a")
into("appended", (2*d.lyapunov1).rename("twice").to_dataset(), "a")
into("old_appended", (2*xarray.open_zarr("old/atlas.zarr").lyapunov1).rename("twice").to_dataset(), "a", "old")
for name in "same", "rewritten":
    assert not os.path.exists(name + "/atlas.zarr/lyapunov1/c/0/1")
assert xarray.open_zarr("appended/atlas.zarr").attrs == {}
`

func TestIntegrationStoresThatXarrayHasWritten(t *testing.T) {
	dir := t.TempDir()
	must(t, os.CopyFS(filepath.Join(dir, "old"), os.DirFS("testdata/format1/plain")))
	run := func(t *testing.T, line string, wantStatus int, want string) string {
		t.Helper()
		cmd := commandLine(line)
		cmd.Dir = dir
		output, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != wantStatus || !strings.Contains(string(output), want) {
			t.Errorf("%s: status %d, want %d and %q in\n%.2000s", line, cmd.ProcessState.ExitCode(), wantStatus, want, output)
		}
		return string(output)
	}
	// keeps checks that a command changes no file of a folder.
	keeps := func(t *testing.T, name, line string, wantStatus int, want string) {
		t.Helper()
		before := filepath.Join(t.TempDir(), "before")
		must(t, os.CopyFS(before, os.DirFS(filepath.Join(dir, name))))
		run(t, line, wantStatus, want)
		must(t, succeed(exec.Command("diff", "-r", before, filepath.Join(dir, name))))
	}
	readsAs := func(t *testing.T, name, original string) {
		t.Helper()
		run(t, "info --json "+name, statusDone, `"complete": true`)
		if run(t, "export "+name, statusDone, "") != run(t, "export "+original, statusDone, "") {
			t.Error("the export differs")
		}
	}
	run(t, xarrayJob+"ours", statusDone, "")
	python(t, dir, savings)

	for name, difference := range map[string]string{
		"wide": "the chunks [128,512], not [256,256]", "small": "the chunks [128,128], not [256,256]",
		"transposed": `the dimensions ["a","b"], not ["b","a"]`, "descending": "axis b has been sorted", "sorted": "axis b has been sorted",
		"part": "the shape [100], not [512]", "dropped": "lacks the array lyapunov2", "single": `the type "float32"`,
		"uncompressed": `the codecs ["bytes"]`, "version2": "dynatlas did not write it",
	} {
		t.Run(name, func(t *testing.T) {
			for _, command := range []string{"info ", "export ", "plot ", "run "} {
				keeps(t, name, command+name, statusUsage, difference)
			}
			keeps(t, name, "run --force "+name, statusUsage, "not written by dynatlas")
		})
	}
	for _, name := range []string{"same", "overwritten"} {
		t.Run(name, func(t *testing.T) {
			readsAs(t, name, "ours")
			keeps(t, name, "run "+name, statusUsage, "another program has written it")
			keeps(t, name, "curves --regions 0 --max-period 1 "+name, statusUsage, "another program has written it")
			keeps(t, name, "run --force "+name, statusUsage, "not written by dynatlas")
		})
	}
	t.Run("rewritten", func(t *testing.T) {
		readsAs(t, "rewritten", "ours")
		keeps(t, "rewritten", "run --json --no-figures rewritten", statusDone, `"pixels_computed": 0`)
	})
	for name, original := range map[string]string{"assigned": "ours", "appended": "ours", "old_appended": "old"} {
		t.Run(name, func(t *testing.T) {
			readsAs(t, name, original)
			keeps(t, name, "run --force "+name, statusUsage, "the array "+filepath.Join(name, "atlas.zarr/twice"))
			run(t, "run --json --no-figures "+name, statusDone, `"pixels_computed": 0`)
		})
	}

	// Mending keeps the user's array in view, even if it has to write the root anew.
	must(t, os.Remove(filepath.Join(dir, "assigned/atlas.zarr/zarr.json")))
	must(t, os.Remove(filepath.Join(dir, "assigned/atlas.zarr/a/c/0")))
	run(t, "run --no-figures assigned", statusDone, "")
	python(t, dir, `
import xarray
ours = xarray.open_zarr("ours/atlas.zarr")
for name in "appended", "assigned":
    assert xarray.open_zarr(name + "/atlas.zarr").identical(ours.assign(twice=(2*ours.lyapunov1))), name
`)
}

package atlas

import (
	"path/filepath"
	"slices"

	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/store/disk"
)

// namedFiles is how many damaged files the text of a summary names. Its JSON has them all.
const namedFiles = 10

// adviseOnFiles says what is wrong with the files of a result, and what puts it right.
func adviseOnFiles(s *Summary, atlases []*runner.Atlas, total *store.Survey) {
	first, command := atlases[0].Store, resumeCommand(s.Directory)
	var faults []string
	for _, damage := range slices.Concat(total.Flaws, total.Damaged) {
		faults = append(faults, damage.Fault())
	}
	for _, path := range runner.LostFiles(s.Directory, atlases) {
		faults, s.FilesDamaged = append(faults, path+" is missing or cut short"), append(s.FilesDamaged, path)
	}
	for _, fault := range faults[:min(len(faults), namedFiles)] {
		s.Advise("%s.", fault)
	}
	if rest := len(faults) - namedFiles; rest > 0 {
		s.Advise("%d more files are missing or damaged.", rest)
	}
	if len(total.Damaged) > 0 {
		s.Advise("Damaged tiles, which count as pending: %d.", len(total.Damaged))
	}

	outdated := first.MethodVersion < MethodVersion
	switch {
	case first.Writable() != nil:
		s.Advise("Another program has saved %s, so dynatlas reads it but will not change it.", filepath.Join(first.Dir, store.Folder))
	case outdated && !total.Complete():
		s.Advise("The result is unfinished or damaged, and an older version of the method made it. To compute all of it again: %s", command)
	case len(faults) > 0:
		s.Advise("To restore the result: %s", command)
	case !total.Complete():
		s.Advise("The result is unfinished. To complete it: %s", command)
	case first.AttributesLost() && outdated:
		s.Advise("The store's attributes have been emptied, as xarray does when it adds an array. Its settings are read from a copy, or from job.toml.")
	case first.AttributesLost():
		s.Advise("The store's attributes have been emptied, as xarray does when it adds an array. To put them back: %s", command)
	}
	if next := filepath.Join(s.Directory, store.NextFolder); !disk.Absent(next) {
		s.Advise("%s holds an unfinished replacement of this result. Delete that folder, or finish it: %s", next, resumeCommand(next))
	}
}

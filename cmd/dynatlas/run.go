package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

func init() {
	register(command{
		name:    "run",
		args:    "JOB.toml",
		summary: "run or resume a job file, here or on Slurm",
		about: `The keys of a job file are the flags of map and basins. Only what is missing or
damaged is computed. The job.toml of a result goes on in that result's folder.`,
		examples: []string{
			"dynatlas run henon-atlas/job.toml",
			"dynatlas run big.toml -o big --shard 0/8",
			"dynatlas run big.toml -o big --slurm 64 --partition gpu --gres gpu:1 --time 2:00:00",
		},
		define: defineRun,
	})
}

func defineRun(flags *pflag.FlagSet) action {
	var options atlas.RunOptions
	runnerFlags(flags, "the job file's name without .toml", &options)
	cluster := slurmFlags(flags)
	return func(ctx context.Context, c *console, args []string) error {
		path := args[0]
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			path = filepath.Join(path, job.FileName)
		}
		file, err := job.ReadFile(path)
		if err != nil {
			return err
		}
		if options.Dir == "" {
			options.Dir = defaultFolder(path, file)
		}
		if file.MethodVersion != 0 && file.MethodVersion != atlas.MethodVersion {
			c.notef("%s is from version %d of the method and this is version %d, so the last bits may differ.", path, file.MethodVersion, atlas.MethodVersion)
		}
		switch {
		case cluster.Tasks > 0:
			return cluster.submit(ctx, c, path, file.Job, options.Runner())
		case cluster.dryRun || len(cluster.Options) > 0:
			return usage.Errorf("--dry-run and the options for sbatch need --slurm N")
		}
		return runJob(ctx, c, atlas.Job(file.Job), options)
	}
}

func defaultFolder(path string, file job.File) string {
	if file.Generated && filepath.Base(path) == job.FileName {
		return filepath.Dir(path)
	}
	if stem, found := strings.CutSuffix(filepath.Base(path), ".toml"); found && stem != "" {
		return filepath.Join(filepath.Dir(path), stem)
	}
	return path + "-atlas"
}

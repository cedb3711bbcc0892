package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/analysis/basin"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/store"
)

func init() {
	register(command{
		name:    "basins",
		args:    "MODEL",
		summary: "find the attractors, and which of them each start in a plane reaches",
		about: `The axes are states; the others keep their start values. The folder gets the store
atlas.zarr, basins.png, attractors.csv, and job.toml, which reproduces the result.
Repeating the command of an unfinished run resumes it.`,
		examples: []string{
			"dynatlas basins henon",
			"dynatlas basins sis_logistic --set m1=2,m2=0.664 --shade -o two-cycles",
		},
		define: defineBasins,
	})
}

func defineBasins(flags *pflag.FlagSet) action {
	j := atlas.Job{Basins: true}
	var options runner.Options
	jobFlags(flags, job.Basins, &j)
	runnerFlags(flags, "MODEL-basins", &options)
	return func(ctx context.Context, c *console, args []string) error {
		return runModel(ctx, c, args[0], "-basins", j, options)
	}
}

// The text lists so many attractors, and JSON so many points of one that is not a cycle.
const listedAttractors, listedPoints = 20, 256

// describeBasins adds the attractors and the boundary's measures, once the tiles have been merged.
func (s *summary) describeBasins(st *store.Store) error {
	b, err := basin.ReadSummary(st)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	attractors := make([]object, len(b.Attractors))
	for i, a := range b.Attractors {
		points := a.Points
		if a.Period == 0 {
			points = points[:min(len(points), listedPoints)]
		}
		attractors[i] = object{
			{"id", a.ID}, {"class", a.Class.String()}, {"period", a.Period}, {"lyapunov", a.Exponents()},
			{"share", a.Share}, {"pixels", a.Pixels}, {"points", points},
		}
	}
	s.add("attractors", attractors)
	s.add("escape_share", b.EscapeShare)
	s.add("unresolved_share", b.UnresolvedShare)
	s.add("continuum_share", b.ContinuumShare)
	s.add("crowded", b.Crowded)
	s.add("box", b.Box)
	s.add("basin_entropy", float64(b.BasinEntropy))
	s.add("boundary_entropy", float64(b.BoundaryEntropy))
	s.add("uncertainty_exponent", float64(b.UncertaintyExponent))
	s.add("boundary_dimension", float64(b.BoundaryDimension))

	s.line("Attractors", attractorTable(b)...)
	if !math.IsNaN(float64(b.BoundaryEntropy)) {
		s.line("Entropy", fmt.Sprintf("basin %.4f, boundary %.4f, in boxes of %d pixels", b.BasinEntropy, b.BoundaryEntropy, b.Box))
	}
	if !math.IsNaN(float64(b.UncertaintyExponent)) {
		s.line("Boundary", fmt.Sprintf("uncertainty exponent %.2f, dimension %.2f", b.UncertaintyExponent, b.BoundaryDimension))
	}
	if b.ContinuumShare > 0 {
		s.advice = append(s.advice, percent(b.ContinuumShare)+" of the orbits are bounded but have no attractor: they lie in a continuum "+
			"of invariant sets, as when a map preserves area or conserves a quantity. Their basin is 0.")
	}
	if b.Crowded {
		s.advice = append(s.advice, "There are more attractors than are kept, and the starts that reach the others have basin 0. "+
			"Try a smaller window, or declare a periodic state as an angle.")
	}
	return nil
}

func attractorTable(b *basin.Summary) []string {
	if len(b.Attractors) == 0 {
		return []string{"none"}
	}
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "id\tkind\tshare\texponents\ta point (%s)\n", firstFew(b.States, "%s"))
	for _, a := range b.Attractors[:min(len(b.Attractors), listedAttractors)] {
		fmt.Fprintf(table, "%d\t%s\t%s\t%s\t%s\n", a.ID, a.Kind(), percent(a.Share), firstFew(a.Exponents(), "%.4f"), firstFew(a.Points[0], "%.7g"))
	}
	if rest := len(b.Attractors) - listedAttractors; rest > 0 {
		fmt.Fprintf(table, "and %d rarer, in %s\n", rest, basin.TableFile)
	}
	_ = table.Flush() // to memory
	return strings.Split(text.String(), "\n")
}

// firstFew lists as many values as fit a column.
func firstFew[T any](values []T, format string) string {
	const most = 3
	var texts []string
	for _, value := range values[:min(len(values), most)] {
		texts = append(texts, fmt.Sprintf(format, value))
	}
	if len(values) > most {
		texts = append(texts, "...")
	}
	return strings.Join(texts, ", ")
}

// describeStarts adds how many pixels have each number of attractors.
func (s *summary) describeStarts(st *store.Store, survey *store.Survey) error {
	var byCount []int64
	missing := survey.Missing
	for tile := range st.Tiles.Count() {
		if len(missing) > 0 && missing[0] == tile {
			missing = missing[1:]
			continue
		}
		counts, err := store.Read[int32](st, store.Attractors, st.Tiles.Rect(tile))
		if err != nil {
			return err
		}
		for _, count := range counts {
			count = min(max(count, 0), job.MaxStarts)
			for int(count) >= len(byCount) {
				byCount = append(byCount, 0)
			}
			byCount[count]++
		}
	}
	pixels := object{}
	var several int64
	for count, n := range byCount {
		if n > 0 {
			pixels = append(pixels, member{fmt.Sprint(count), n})
		}
		if count > 1 {
			several += n
		}
	}
	s.add("attractor_counts", pixels)
	s.add("coexistence_share", shareOf(survey, several))
	if several == 0 {
		s.line("Coexistence", "none found")
	} else {
		s.line("Coexistence", fmt.Sprintf("in %s of the pixels, of up to %d attractors", percent(shareOf(survey, several)), len(byCount)-1))
	}
	return nil
}

package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/pflag"

	"github.com/dynatlas/dynatlas/internal/check/verify"
	"github.com/dynatlas/dynatlas/internal/draw/figure"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
)

// inconclusiveShown bounds the inconclusive pixels that the text lists. The JSON has more.
const inconclusiveShown = 3

func init() {
	register(command{
		name:    "verify",
		args:    "DIR",
		summary: "check a result against another engine",
		about: "It computes a sample of the pixels again, from every class and the borders between\n" +
			"them. A pixel whose outcome turns on rounding is inconclusive. The exit status is 3\n" +
			"if any pixel disagrees.",
		examples: []string{"dynatlas verify out", "dynatlas verify out --against cpu --sample all"},
		define:   defineVerify,
	})
}

func defineVerify(flags *pflag.FlagSet) action {
	var request engine.Request
	var options verify.Options
	flags.StringVar(&request.Backend, "against", engine.Reference, "the `ENGINE` that checks: reference, cpu or gpu")
	sampleUsage := fmt.Sprintf("check `N` pixels, or all (default: %d against the reference, else %d)", verify.ReferenceSample, verify.FastSample)
	flags.Func("sample", sampleUsage, func(text string) error {
		if text == "all" {
			options.Sample = verify.All
			return nil
		}
		count, err := job.ParseCount(text)
		if options.Sample = int64(count); err != nil || count < 1 {
			return errors.New("it must be all, or a whole number from 1")
		}
		return nil
	})
	flags.StringVar(&request.Device, "device", "", "the GPU `N` that \"dynatlas devices\" lists")
	positiveFlag(flags, "threads", "use `N` cores (default: all)", &request.Threads)
	noFigures := flags.Bool("no-figures", false, "do not draw "+figure.VerificationFile)

	return func(ctx context.Context, c *console, args []string) error {
		if !slices.Contains([]string{engine.Reference, engine.CPU, engine.GPU}, request.Backend) {
			return usage.Errorf("--against takes reference, cpu or gpu, not %q", request.Backend)
		}
		atlases, err := openAtlases(args[0])
		if err != nil {
			return err
		}
		against, err := engine.Open(request)
		if err != nil {
			return err
		}
		defer against.Close()
		options.Threads = request.Threads

		var total verify.Counts
		var parts []*summary
		for _, a := range atlases {
			meter := c.progress(strings.TrimSpace("Verifying " + a.Label))
			options.Progress = meter.update
			report, err := verify.Atlas(ctx, a.Store, against, options)
			meter.close()
			if err != nil {
				return err
			}
			part := summariseCheck(a, report)
			if !*noFigures {
				part.drawCheck(ctx, a.Store, report)
			}
			total.Add(report.Counts)
			parts = append(parts, part)
		}
		whole := parts[0]
		if atlases[0].Label != "" {
			whole = summariseSeriesCheck(total, parts)
		}
		if err := whole.print(c); err != nil || total.Disagree == 0 {
			return err
		}
		return errDisagreement
	}
}

// drawCheck only advises of a failure: the verdict matters more than the
// picture, and the folder may be another user's.
func (s *summary) drawCheck(ctx context.Context, checked *store.Store, r *verify.Report) {
	path, err := figure.Verification(ctx, checked, r.Against.Backend, [3]figure.Checked{
		{Count: r.Agree, Pixels: r.Marks[verify.Agree]},
		{Count: r.Inconclusive, Pixels: r.Marks[verify.Inconclusive]},
		{Count: r.Disagree, Pixels: r.Marks[verify.Disagree]},
	})
	if err != nil {
		s.advice = append(s.advice, fmt.Sprint("There is no figure: ", err))
		return
	}
	s.add("figure", path)
	s.line("Figure", path)
}

func (s *summary) addVerdicts(counts verify.Counts) {
	s.add("checked", counts.Checked)
	s.add("agree", counts.Agree)
	s.add("disagree", counts.Disagree)
	s.add("inconclusive", counts.Inconclusive)
}

func summariseSeriesCheck(total verify.Counts, parts []*summary) *summary {
	s := new(summary)
	s.addVerdicts(total)
	var members []object
	for _, part := range parts {
		members, s.advice = append(members, part.json), append(s.advice, part.advice...)
		s.text.WriteString(part.text.String() + "\n")
	}
	s.advice = slices.Compact(s.advice)
	s.add("series", members)
	s.line("Series", fmt.Sprintf("%d checked, %d agree, %d inconclusive, %d disagree", total.Checked, total.Agree, total.Inconclusive, total.Disagree))
	return s
}

func summariseCheck(a *runner.Atlas, r *verify.Report) *summary {
	s, st := new(summary), a.Store
	if a.Label != "" {
		s.add("label", a.Label)
		s.line("Atlas", a.Label)
	}
	s.addVerdicts(r.Counts)
	s.add("pending", r.Pending)
	s.add("against", r.Against.Backend)
	s.add("device", r.Against.Name)
	s.add("software", r.Against.Software)
	s.add("comparison", r.Standard)
	s.add("classes", r.Classes)
	s.add("reasons", r.Reasons)
	s.add("changed_share", r.ChangedShare)
	gapsJSON := func(g verify.Gaps) object {
		return object{{"pixels", g.Count}, {"median", g.Median}, {"largest", g.Largest}}
	}
	s.add("lyapunov1_differences", object{{"cycles", gapsJSON(r.Cycles)}, {"aperiodic", gapsJSON(r.Aperiodic)}})

	how := "within the tolerances of " + r.Standard
	if r.Standard == verify.Bits.Name {
		how = "bit for bit"
	}
	s.line("Against", engine.Describe(r.Against)+", "+how)
	if r.Witness != nil {
		s.add("witness", r.Witness.Backend)
		s.line("", "and "+engine.Describe(*r.Witness)+", bit for bit")
	}
	s.line("Checked", fmt.Sprintf("%d of %d pixels", r.Checked, st.Pixels()))
	s.line("Agree", fmt.Sprint(r.Agree))
	s.line("Inconclusive", fmt.Sprintf("%d (%s)", r.Inconclusive, percent(float64(r.Inconclusive)/float64(r.Checked))))
	for _, reason := range slices.Sorted(maps.Keys(r.Reasons)) {
		s.line("", fmt.Sprintf("%d: %s", r.Reasons[reason], reason))
	}
	s.line("Disagree", fmt.Sprint(r.Disagree))
	s.describeDifferences(r)
	s.line("Classes", classTable(r)...)
	s.describeWorst(st, r.Worst)

	if r.Pending > 0 {
		s.advice = append(s.advice, fmt.Sprintf("The result is unfinished: %d pixels are pending, and were not checked.", r.Pending))
	}
	if st.MethodVersion != orbit.MethodVersion {
		s.advice = append(s.advice, fmt.Sprintf("The result was computed by version %d of the method, and checked by version %d.", st.MethodVersion, orbit.MethodVersion))
	}
	if st.Device.Backend == engine.Reference && r.Against.Backend == engine.Reference {
		s.advice = append(s.advice, "The reference computed this result too. For an independent check, add --against cpu.")
	}
	return s
}

// describeDifferences tells how far apart the two results are: for fp32, what it cost.
func (s *summary) describeDifferences(r *verify.Report) {
	if r.Standard == verify.Bits.Name {
		return
	}
	gaps := func(where string, g verify.Gaps) string {
		if g.Count == 0 {
			return ""
		}
		return fmt.Sprintf("lyapunov1 %s: median %.1g, largest %.1g", where, g.Median, g.Largest)
	}
	heading := "Differences"
	if r.Standard == verify.Single.Name {
		heading = "Cost of fp32"
	}
	s.line(heading,
		fmt.Sprintf("another class or period in about %.2g%% of the atlas", 100*r.ChangedShare),
		gaps("of cycles", r.Cycles), gaps("elsewhere", r.Aperiodic))
}

// classTable has a row for each stored class, and a column for each class of the check.
func classTable(r *verify.Report) []string {
	var columns []orbit.Class
	for _, row := range r.Classes {
		columns = slices.AppendSeq(columns, maps.Keys(row))
	}
	slices.Sort(columns)
	columns = slices.Compact(columns)

	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "stored \\ %s", r.Against.Backend)
	for _, class := range columns {
		fmt.Fprintf(table, "\t%7v", class)
	}
	for _, stored := range slices.Sorted(maps.Keys(r.Classes)) {
		fmt.Fprintf(table, "\n%v", stored)
		for _, class := range columns {
			count := strings.TrimPrefix(fmt.Sprint(r.Classes[stored][class]), "0")
			fmt.Fprintf(table, "\t%*s", max(7, len(class.String())), cmp.Or(count, "."))
		}
	}
	_ = table.Flush() // a strings.Builder takes any write
	return strings.Split(text.String(), "\n")
}

func (s *summary) describeWorst(st *store.Store, worst []verify.Pixel) {
	var listed []object
	var lines []string
	for i, p := range worst {
		listed = append(listed, object{
			{"pixel", []int{p.Column, p.Row}}, {"x", p.X}, {"y", p.Y}, {"verdict", p.Verdict},
			{"difference", p.Difference}, {"reason", p.Reason}, {"command", p.Command},
		})
		if p.Verdict == verify.Inconclusive && (i >= inconclusiveShown || worst[0].Verdict == verify.Disagree) {
			continue
		}
		place := fmt.Sprintf("%s = %.6g", st.X.Name, p.X)
		if st.Y.Name != "" {
			place += fmt.Sprintf(", %s = %.6g", st.Y.Name, p.Y)
		}
		line := fmt.Sprintf("%v at %s: stored %s", p.Verdict, place, p.Difference)
		if p.Reason != "" {
			line += "; " + p.Reason
		}
		lines = append(lines, line, "  "+p.Command)
	}
	s.add("worst", listed)
	s.line("Worst", lines...)
}

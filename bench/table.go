package bench

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"
)

// WriteTable writes r for a reader.
func (r *Report) WriteTable(w io.Writer) {
	r.writeHardware(w)
	rows := []string{"workload\tengine\tsize\tseconds\tspread\tpixels/s\tsteps/s\tcompile s\tchecksum\tverified"}
	host := []string{"host, ns a pixel\tengine\ttransfer\tstore\tfigures\tlimit, pixels/s"}
	device := []string{"device, a run\tengine\tseconds\tbusy\twaits\tdispatches\tbytes up\tbytes down"}
	for _, x := range r.Results {
		if u := x.Usage; u != nil {
			device = append(device, fmt.Sprintf("%s\t%s\t%.3f\t%.0f%%\t%d\t%d\t%s\t%s", x.Workload, r.label(x),
				u.Seconds, 100*u.Seconds/x.Seconds, u.Waits, u.Dispatches, rate(float64(u.BytesUp)), rate(float64(u.BytesDown))))
		}
		rows = append(rows, fmt.Sprintf("%s\t%s\t%dx%d\t%.3f\t%.0f%%\t%s\t%s\t%.2f\t%s\t%s",
			x.Workload, r.label(x), x.Size[0], x.Size[1], x.Seconds, 100*x.Spread,
			rate(x.PixelsPerSecond), rate(x.StepsPerSecond), x.CompileSeconds, x.Checksum, x.verdict()))
		if x.pixels() > referenceSide*referenceSide { // else the fixed costs are all there is
			nanoseconds := 1e9 / x.pixels()
			host = append(host, fmt.Sprintf("%s\t%s\t%.1f\t%.1f\t%.1f\t%s", x.Workload, r.label(x),
				x.Host.TransferSeconds*nanoseconds, x.Host.StoreSeconds*nanoseconds, x.Host.FigureSeconds*nanoseconds,
				rate(x.pixels()/x.HostSeconds)))
		}
	}
	scaling := []string{"scaling\tthreads\tpixels/s\tspeed-up\tefficiency"}
	for _, x := range r.Scaling {
		speedUp := r.Scaling[0].Seconds / x.Seconds
		scaling = append(scaling, fmt.Sprintf("%s\t%d\t%s\t%.2f\t%.0f%%", x.Workload, x.Threads, rate(x.PixelsPerSecond), speedUp, 100*speedUp/float64(x.Threads)))
	}
	writeRows(w, rows)
	writeRows(w, device)
	writeRows(w, host)
	writeRows(w, scaling)
}

func (r *Report) writeHardware(w io.Writer) {
	m := r.Machine
	fmt.Fprintf(w, "%s, %d cores, %s; dynatlas %s, %s\n", m.Processor, m.Cores, m.System, r.Build, r.Date)
	var lines []string
	for _, x := range r.Results {
		line := fmt.Sprintf("  %s: %s; %s", x.Backend, x.Device, x.Driver)
		if x.Software {
			line += "; a software renderer, which runs on the processor"
		}
		if !slices.Contains(lines, line) {
			lines = append(lines, line)
			fmt.Fprintln(w, line)
		}
	}
}

// label names the engine of x, and its device where the backend has several.
func (r *Report) label(x Result) string {
	if slices.ContainsFunc(r.Results, func(y Result) bool { return y.Backend == x.Backend && y.Device != x.Device }) {
		return x.engineName() + ", " + x.Device
	}
	return x.engineName()
}

func (r *Result) verdict() string {
	v := r.Verified
	switch {
	case !r.Repeatable:
		return "WRONG: the runs differ"
	case v.Disagree > 0:
		return fmt.Sprintf("WRONG: %d of %d disagree", v.Disagree, v.Checked)
	case !r.Sound():
		return fmt.Sprintf("WRONG: only %d of %d agree", v.Agree, v.Checked)
	}
	return fmt.Sprintf("%d of %d", v.Agree, v.Checked)
}

// writeRows writes a table after an empty line, unless it has only its heading.
func writeRows(w io.Writer, rows []string) {
	if len(rows) < 2 {
		return
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "\n%s\n", strings.Join(rows, "\n"))
	_ = table.Flush() // the caller's writer keeps any error
}

// rate writes three digits and a prefix, such as "2.41 M".
func rate(value float64) string {
	if !(value > 0) || math.IsInf(value, 0) {
		return "-"
	}
	for _, prefix := range []string{"", " k", " M", " G"} {
		if value < 999.5 {
			return fmt.Sprintf("%.3g%s", value, prefix)
		}
		value /= 1000
	}
	return fmt.Sprintf("%.3g T", value)
}

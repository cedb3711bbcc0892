package main

import (
	"bufio"
	"fmt"
	"io"
	"sync/atomic"
)

// A console is where a command reads and writes: results go to stdout, and
// progress and messages to stderr.
type console struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	json, quiet    bool

	afterInterrupt atomic.Value // a string
}

// result prints a command's result: value with --json (see marshalJSON), and
// else whatever text writes.
func (c *console) result(value any, text func(w io.Writer)) error {
	w := bufio.NewWriter(c.stdout)
	if c.json {
		data, err := marshalJSON(value)
		if err != nil {
			return err
		}
		fmt.Fprintf(w, "%s\n", data)
	} else {
		text(w)
	}
	return w.Flush()
}

// onInterrupt sets what the user is told if the command is interrupted from now on.
func (c *console) onInterrupt(advice string) { c.afterInterrupt.Store(advice) }

// notef prints a line for the user that is no part of the result, unless --quiet.
func (c *console) notef(format string, args ...any) {
	if !c.quiet {
		fmt.Fprintf(c.stderr, format+"\n", args...)
	}
}

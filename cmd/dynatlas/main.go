// Dynatlas maps what an iterated map does over a plane of parameters or start
// values. Run "dynatlas help" for its commands, or see docs/commands.md.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/dynatlas/dynatlas/internal/usage"
)

// The exit statuses.
const (
	statusDone         = 0
	statusFailed       = 1
	statusUsage        = 2
	statusDisagreement = 3
	statusInterrupted  = 130
)

// errDisagreement ends a check that has already printed what it found.
var errDisagreement = errors.New("the check found disagreement")

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal kills at once
	c := &console{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	os.Exit(report(ctx, c, dispatch(ctx, c, os.Args[1:])))
}

// report prints err and returns the exit status that it calls for.
func report(ctx context.Context, c *console, err error) int {
	switch {
	case err == nil:
		return statusDone
	case ctx.Err() != nil:
		fmt.Fprintln(c.stderr, "dynatlas: interrupted")
		return statusInterrupted
	}
	fmt.Fprintln(c.stderr, "dynatlas:", err)
	switch {
	case errors.Is(err, errDisagreement):
		return statusDisagreement
	case usage.Is(err):
		return statusUsage
	}
	return statusFailed
}

// Package viewer serves a page on which to explore an atlas. It reads a store if
// there is one, computes whatever the store does not hold, and writes nothing.
package viewer

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dynatlas/dynatlas/internal/analysis/multistart"
	"github.com/dynatlas/dynatlas/internal/analysis/work"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
)

// Config says what to show.
type Config struct {
	Plan    *job.Plan
	Store   *store.Store // of that plan, or nil
	Engine  orbit.Engine
	Threads int // of the CPU engine that works beside a GPU; 0 for all cores

	// ModelArgument names the model in the commands that the page offers. If it
	// is empty, they take the model from the store.
	ModelArgument string
}

// Viewer is an http.Handler for one atlas.
type Viewer struct {
	Config
	spec  store.Spec
	token string
	api   *http.ServeMux

	cache    tileCache
	progress progress
	merged   atomic.Bool

	planned, adjusted *orbit.Solver // with the axes for inputs, and with all variables

	sweeper slot[*tiles.Sweeper]
	counter slot[*multistart.Counter]
	basins  slot[*labeller]

	requests sync.RWMutex // held for reading by each request
}

// New returns a viewer with a fresh token. The caller must Close it.
func New(c Config) *Viewer {
	v := &Viewer{Config: c, spec: c.Plan.Spec(), token: rand.Text()}
	if c.Store != nil {
		v.spec = c.Store.Spec
	} else {
		work.Of(c.Plan, nil).Layout(&v.spec)
	}
	solver := func(inputs []syntax.Var) *orbit.Solver {
		problem := c.Plan.Problem(inputs...)
		problem.KeepState = true
		return orbit.NewSolver(c.Engine, problem)
	}
	v.planned, v.adjusted = solver(c.Plan.Axes), solver(slices.Concat(c.Plan.Params(), c.Plan.States()))
	v.api = v.routes()
	return v
}

// Close waits for the requests under way, and frees what was compiled. It
// leaves the engine open.
func (v *Viewer) Close() {
	v.requests.Lock()
	defer v.requests.Unlock()
	v.planned.Close()
	v.adjusted.Close()
	v.sweeper.close()
	v.counter.close()
	v.basins.close()
}

// Listen opens a port on the loopback interface: any free one if port is 0.
func Listen(port int) (net.Listener, error) {
	return net.Listen("tcp4", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
}

// Address returns the page's address, with the token.
func (v *Viewer) Address(listener net.Listener) string {
	return fmt.Sprintf("http://%s/?token=%s", listener.Addr(), v.token)
}

// Serve answers requests until ctx is cancelled.
func (v *Viewer) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler:           v,
		BaseContext:       func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    32 << 10,
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })() // Serve reports what matters
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return ctx.Err()
}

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
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dynatlas/dynatlas/atlas"
	"github.com/dynatlas/dynatlas/internal/analysis/work"
	"github.com/dynatlas/dynatlas/internal/engine"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/lang/syntax"
	"github.com/dynatlas/dynatlas/internal/orbit"
	"github.com/dynatlas/dynatlas/internal/run/runner"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
	"github.com/dynatlas/dynatlas/internal/text/usage"
	"github.com/dynatlas/dynatlas/model"
)

// Viewer is an http.Handler for one atlas.
type Viewer struct {
	plan   *job.Plan
	store  *store.Store // of that plan, or nil
	spec   store.Spec
	source job.Source // of the model, for the commands that the page offers

	engine, host orbit.Engine // for tiles, and for following single orbits

	token string
	api   *http.ServeMux

	cache    tileCache
	progress progress
	merged   atomic.Bool

	planned, adjusted *orbit.Solver // with the axes for inputs, and with all variables

	sweeper slot[*tiles.Sweeper]
	finder  slot[attractorFinder]

	requests sync.RWMutex // held for reading by each request
}

// Open returns a viewer, with a fresh token, of a result's folder or of a model.
// j is the plane to show of a model, and given names the flags that describe it.
func Open(argument string, j atlas.Job, given []string, o atlas.Options) (*Viewer, error) {
	v := &Viewer{token: rand.Text()}
	err := v.open(argument, job.Job(j), given)
	if err != nil {
		return nil, usage.Wrap(err)
	}
	request := engine.Request{Backend: o.Backend, Device: o.Device, Threads: o.Threads}
	if v.engine, err = engine.Open(request); err != nil {
		return nil, err
	}
	solver := func(inputs []syntax.Var) *orbit.Solver {
		problem := v.plan.Problem(inputs...)
		problem.KeepState = true
		return orbit.NewSolver(v.engine, problem)
	}
	v.planned, v.adjusted = solver(v.plan.Axes), solver(slices.Concat(v.plan.Params(), v.plan.States()))
	v.host, v.api = request.Host(v.engine), v.routes()
	return v, nil
}

// open takes a result's folder before a built-in of that name, unless flags describe a plane.
func (v *Viewer) open(argument string, j job.Job, given []string) error {
	isBuiltin := slices.Contains(model.Builtins(), argument)
	if info, err := os.Stat(argument); err != nil || !info.IsDir() {
		return v.openModel(argument, j)
	}
	if series, ok := runner.SeriesIn(argument); ok && !isBuiltin {
		return fmt.Errorf("%s holds a series; view one of its atlases, such as %s", argument, filepath.Join(argument, series.Folder(0)))
	}
	s, err := store.Open(argument)
	switch {
	case isBuiltin && (len(given) > 0 || errors.Is(err, store.ErrNoStore)):
		return v.openModel(argument, j)
	case err != nil:
		return err
	case len(given) > 0:
		return fmt.Errorf("%s has its own settings, so %s cannot apply; use the page's sliders, or view the model", argument, strings.Join(given, " and "))
	}
	v.store, v.spec, v.source.Dir = s, s.Spec, s.Dir
	v.plan, err = job.FromSpec(&s.Spec)
	return err
}

func (v *Viewer) openModel(argument string, j job.Job) (err error) {
	if j.Model, err = model.Load(argument); err != nil {
		return err
	}
	if v.plan, err = j.Resolve(); err != nil {
		return err
	}
	j = v.plan.Job
	j.Basins = true // a plane of starts has basins to show
	if plan, err := j.Resolve(); err == nil && len(j.Observe) == 0 {
		v.plan = plan
	}
	v.spec, v.source.Argument = v.plan.Spec(), argument
	work.Of(v.plan, nil).Layout(&v.spec)
	return nil
}

// Close waits for the requests under way, and frees the engine.
func (v *Viewer) Close() {
	v.requests.Lock()
	defer v.requests.Unlock()
	v.planned.Close()
	v.adjusted.Close()
	v.sweeper.close()
	v.finder.close()
	v.engine.Close()
}

// Serve listens on a port of the loopback interface, or any free one if port is 0.
// It tells ready the page's address, and answers requests until ctx is cancelled.
func (v *Viewer) Serve(ctx context.Context, port int, ready func(address string) error) error {
	listener, err := net.Listen("tcp4", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return fmt.Errorf("%w; choose another port, or leave --port out", err)
	}
	if err := ready(fmt.Sprintf("http://%s/?token=%s", listener.Addr(), v.token)); err != nil {
		return errors.Join(err, listener.Close())
	}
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

//go:build integration

package viewer

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/dynatlas/dynatlas/internal/analysis/bifurcation"
	"github.com/dynatlas/dynatlas/internal/analysis/curves"
	"github.com/dynatlas/dynatlas/internal/job"
	"github.com/dynatlas/dynatlas/internal/run/tiles"
	"github.com/dynatlas/dynatlas/internal/store"
)

// until waits until a JavaScript expression holds. $ finds an element by a selector.
func (b browser) until(expression string) {
	b.Helper()
	script := "(($) => Boolean(" + expression + "))((selector) => document.querySelector(selector))"
	for deadline := time.Now().Add(30 * time.Second); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		if holds, _ := chromedp.Run(b.tab, chromedp.Evaluate[bool](script)); holds { // it fails while the page loads
			return
		}
	}
	b.Fatalf("%s does not hold, at %s", expression, result(b, chromedp.Evaluate[string]("location.hash + ' ' + document.body.innerText")))
}

// enter types over the text in a slider's box.
func (b browser) enter(name, text string) {
	b.Helper()
	b.run(fmt.Sprintf("document.querySelector('input[name=%s]').focus(); document.activeElement.select()", name))
	b.do(chromedp.KeyEvent(kb.Backspace + text + kb.Enter))
}

// flippingStore has a curve along its flip, with a special point in the middle of the plane.
func flippingStore(t *testing.T) (job.Job, *store.Store) {
	j := quick(jobOf(t, flipping))
	j.Width, j.Height = 64, 64
	s := compute(t, j, t.TempDir(), tiles.Shard{})
	set := curves.Set{
		Curves:   []bifurcation.Curve{{Type: bifurcation.Flip, Period: 1, Attracting: true, Points: [][2]float64{{3, 0.1}, {3, 0.9}}}},
		Specials: []bifurcation.Special{{Type: "generalised-flip", Period: 1, At: [2]float64{3, 0.5}}},
	}
	_, err := set.Save(s)
	must(t, err)
	return j, s
}

func TestIntegrationThePageFollowsAReplacedResult(t *testing.T) {
	j, s := flippingStore(t)
	b := browse(t, newViewer(t, j, s))
	b.await("status", "^stored")
	j.X = job.Axis{Name: "r", Lo: 3.1, Hi: 3.3}
	replace(t, j, s.Dir)
	b.until("/was replaced/.test($('#fault').innerText) && /^r from 3.0/.test($('#x-axis').ariaLabel)")
	b.do(chromedp.MouseEvent("mouseMoved", 700, 400), chromedp.MouseClickXY(700, 400))
	b.await("pointer", `^r = 3\.1.*period = 2`)
	b.await("values", `r\s+3\.1[^]*period\s+2`)
	b.until("$('#fault').hidden")
}

func TestIntegrationBadValuesAreRefusedAndThePanelFollowsGoodOnes(t *testing.T) {
	j, s := flippingStore(t)
	b := browse(t, newViewer(t, j, s))
	b.await("status", "^stored")
	b.run("location.hash = 'layer=lyapunov'")
	b.await("legend", "exponent")
	b.do(chromedp.MouseClickXY(700, 400))
	b.await("values", `period\s+1`)
	for bad, message := range map[string]string{"0,3": "no comma", "abc": "finite number"} {
		b.enter("shift", bad)
		b.await("fault", message)
		b.until("!location.hash.includes('set')")
	}
	b.enter("shift", "0.3")
	b.await("values", `period\s+2`)
	b.await("orbit-command", "shift=0.3")
	b.await("curves-note", "hidden")
	b.until("$('#fault').hidden && !$('#curves-note').hidden && $('#legend .zero')")
	b.enter("shift", "")
	b.await("values", `period\s+1`)
	b.until("$('input[name=shift]').value === '0' && !location.hash.includes('set') && $('#curves-note').hidden")

	b.run("location.hash = 'layer=lyapunov&set=nothing%3D1&x=0.7&y=0.5&zoom=2'; location.reload()")
	b.until("/nothing/.test($('#fault').innerText) && /^stored/.test($('#status').innerText) && /^#x=0.7.*layer=period$/.test(location.hash)")
}

func TestIntegrationBackAndReloadRestoreTheWholeView(t *testing.T) {
	j, s := flippingStore(t)
	b := browse(t, newViewer(t, j, s))
	b.await("status", "^stored")
	b.run("document.querySelector('.leaflet-control-zoom-in').click()")
	b.until("location.hash.includes('zoom') && /^r from 2.[67]/.test($('#x-axis').ariaLabel)")
	b.do(chromedp.MouseClickXY(1000, 400))
	b.await("values", `period\s+2`)
	b.run("document.getElementById('curves').click(); location.reload()")
	b.until("performance.getEntriesByType('navigation')[0].type === 'reload' && /period\\s+2/.test($('#values').innerText) && $('.marker') && !$('#curves').checked")
	for _, earlier := range []string{
		"$('#curves').checked && !$('#inspector').hidden",
		"$('#inspector').hidden && !$('.marker') && location.hash.includes('zoom')",
		"location.hash === '#layer=period' && /^r from 2.[345]/.test($('#x-axis').ariaLabel)",
	} {
		b.run("history.back()")
		b.until(earlier)
	}
}

func TestIntegrationARunningJobOfBasins(t *testing.T) {
	j, dir := basinsOf(t, -0.4), t.TempDir()
	b := browse(t, newViewer(t, j, compute(t, j, dir, tiles.Shard{Index: 0, Count: 2})))
	b.await("status", "^stored.*1 of 2 tiles.*may yet change")
	b.await("legend", `^(?![^]*unresolved)attractor\s+1\s+2[^]*pending`)
	compute(t, j, dir, tiles.Shard{})
	b.await("status", "^stored[^;]*$")
	b.await("legend", `^(?![^]*(unresolved|pending))attractor`)
	b.do(chromedp.MouseClickXY(600, 400))
	b.await("values", `basin\s+2`)
	b.await("basins-note", "reaches attractor 2")
	b.until("$('#fault').hidden")
	b.photograph("basins")
}

func TestIntegrationTheScaleFollowsAJobFromItsStart(t *testing.T) {
	j, dir := quick(jobOf(t, flipping)), t.TempDir()
	s := compute(t, j, dir, tiles.Shard{})
	must(t, os.RemoveAll(filepath.Join(dir, store.Folder, store.Class, "c")))
	b := browse(t, newViewer(t, j, s))
	b.await("status", "0 of 2 tiles")
	b.run("location.hash = 'layer=lyapunov'")
	b.await("legend", `-0\.005`)
	compute(t, j, dir, tiles.Shard{})
	b.await("legend", `exponent\s+-(0\.[5-9]|[12])`) // log 0.6 at r = 2.6, and less where the 2-cycle is superstable
}

func TestIntegrationFailedAndDamagedTilesAreAskedForAgain(t *testing.T) {
	j, s := flippingStore(t)
	b := browse(t, newViewer(t, j, s))
	b.await("status", "^stored")
	b.run(fmt.Sprintf(`window.working = fetch; window.fetch = (url, options) => /api.tile/.test(url) ? Promise.resolve(new Response("too busy", { status: %d })) : working(url, options);
		location.hash = 'layer=class'`, http.StatusTooManyRequests))
	b.await("fault", "too busy")
	b.run("window.fetch = working")
	b.until("$('#fault').hidden && /^stored/.test($('#status').innerText) && /periodic/.test($('#legend').innerText)")

	must(t, os.Truncate(filepath.Join(s.Dir, store.Folder, store.Lyapunov(1), "c", "0", "0"), 3))
	b.run("location.hash = 'layer=lyapunov&range=-1:1'")
	b.await("fault", "lyapunov1")
	compute(t, j, s.Dir, tiles.Shard{})
	b.until("$('#fault').hidden && /^stored/.test($('#status').innerText) && !/pending/.test($('#legend').innerText)")
}

func TestIntegrationTheKeyboardDoesAllThatTheMouseDoes(t *testing.T) {
	j, s := flippingStore(t)
	b := browse(t, newViewer(t, j, s))
	b.await("curves-legend", "flip")
	const name = "(({ id, ariaLabel, labels, innerText }) => id === 'map' ? id : ariaLabel || labels?.[0]?.innerText || innerText || '')(document.activeElement)"
	var stops []string
	for range 13 {
		b.do(chromedp.KeyEvent(kb.Tab))
		if result(b, chromedp.Evaluate[bool]("document.activeElement === document.body")) {
			break
		}
		stops = append(stops, strings.Fields(result(b, chromedp.Evaluate[string](name)) + " unnamed")[0])
		if stops[len(stops)-1] == "map" {
			b.await("pointer", `^r = (2\.99|3\.00).*generalised-flip point`)
		}
	}
	if got, want := strings.Join(stops, " "), "Layer shift shift Reset Command Bifurcation The map Zoom Zoom"; !strings.HasPrefix(got, want) || strings.Contains(got, "unnamed") {
		t.Errorf("the tab stops are %s, want %s", got, want)
	}
	b.run("document.getElementById('map').focus()")
	b.do(chromedp.KeyEvent(kb.ArrowRight, chromedp.KeyModifiers(chromedp.ModifierShift)))
	b.until("/^r = 3.1.*period = 2/.test($('#pointer').innerText) && location.hash.includes('zoom')")
	before := result(b, chromedp.Location())
	b.do(chromedp.KeyEvent(kb.ArrowUp, chromedp.KeyModifiers(chromedp.ModifierCtrl)))
	b.until(fmt.Sprintf("location.href !== %q", before))
	b.do(chromedp.KeyEvent(kb.Enter))
	b.await("values", `period\s+2`)
	b.photograph("keyboard")
	b.do(chromedp.KeyEvent(kb.Tab + kb.Tab + kb.Tab + kb.Tab))
	b.until("/^dynatlas orbit/.test(getSelection())")
	b.do(chromedp.KeyEvent(kb.Escape))
	b.until("$('#inspector').hidden")
}

func TestIntegrationANarrowWindowShowsTheNumbersAndTheMapAndKeepsItsControlsStill(t *testing.T) {
	j := jobOf(t, bistable+"\nparam shift = 0\nobserve z = x + shift")
	j.Observe = []string{"x", "z"}
	b := browse(t, newViewer(t, j, nil))
	b.do(chromedp.EmulateViewport(800, 700))
	b.await("status", "^computed")
	b.do(chromedp.MouseEvent("mouseMoved", 600, 300), chromedp.MouseClickXY(600, 300))
	b.await("pointer", "lyapunov2.*z_peaks")
	b.await("values", "lyapunov2")
	b.until("$('#pointer').innerText.startsWith(`c = ${$('#values dd').innerText},`) && !$('.aiming')")
	b.until(`$('#map').clientWidth > 380 && $('#map').clientHeight > 480 && $('#pointer').scrollHeight <= $('#pointer').clientHeight &&
		['#status', '#values'].every((part) => $(part).getBoundingClientRect().bottom <= innerHeight)`)
	b.await("basins-note", "reaches")
	b.photograph("narrow")

	const place = "JSON.stringify(document.querySelector('input[type=range]').getBoundingClientRect())"
	before := result(b, chromedp.Evaluate[string](place))
	b.run("document.getElementById('legend').append(...Array.from({ length: 60 }, () => document.createElement('br')))")
	if after := result(b, chromedp.Evaluate[string](place)); after != before {
		t.Errorf("a longer legend moves the slider from %s to %s", before, after)
	}
}

func TestIntegrationALogarithmicAxisHasLogarithmicTicks(t *testing.T) {
	j := quick(jobOf(t, flipping))
	j.X = job.Axis{Name: "r", Lo: 0.01, Hi: 2, Log: true}
	b := browse(t, newViewer(t, j, nil))
	for _, address := range []string{"", "x=0.5&y=0.5&zoom=2.7"} { // about three decades, and one and a half
		b.run(fmt.Sprintf("location.hash = %q", address))
		b.until(fmt.Sprintf("location.hash.startsWith(%q) && location.hash.includes('layer')", "#"+address))
		if label := result(b, chromedp.Evaluate[string]("document.getElementById('x-axis').ariaLabel")); !regexp.MustCompile(` 0\.05 (0\.07 )?0\.1 0\.2 (0\.3 )?0\.5`).MatchString(label) {
			t.Errorf("the axis is %s", label)
		}
	}
	b.photograph("logarithmic")
}

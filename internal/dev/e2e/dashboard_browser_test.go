package e2e_test

import (
	"context"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/dev/testkit/browser"
)

const operatorEmail = "operator@example.com"

// serveWithOperator starts the real program with a superuser, and gives that superuser's header.
func serveWithOperator(t *testing.T, settings ...string) (*testkit.Process, testkit.Header) {
	t.Helper()
	dir := t.TempDir()
	upsert := testkit.Command(t, testkit.Binary(t), dir, nil, "superuser", "upsert", operatorEmail, testkit.Password)
	if out, err := upsert.CombinedOutput(); err != nil {
		t.Fatalf("superuser upsert: %v\n%s", err, out)
	}
	p := testkit.Serve(t, dir, append(settings, "BCRYPT_COST=4", "RATE_LIMITS=off")...)
	reply := p.Post("/api/collections/_superusers/auth-with-password", testkit.Body{"identity": operatorEmail, "password": testkit.Password})
	return p, testkit.Bearer(reply.Expect(http.StatusOK).Text("token"))
}

// dashboard is PocketBase's dashboard in a browser. With -artifacts, go test keeps its screenshots.
type dashboard struct {
	t   *testing.T
	ctx context.Context
	url string
}

const recordForm = ".record-upsert-modal "

func openDashboard(t *testing.T, url string) *dashboard {
	t.Helper()
	d := &dashboard{t, browser.Start(t), url + "/_/"}
	d.do("open", chromedp.EmulateViewport(1400, 1900), chromedp.Navigate(d.url))
	d.fill("#login_identity", operatorEmail)
	d.fill("#login_pass", testkit.Password+"\r")
	d.do("sign in", chromedp.WaitVisible(chromedp.CSS(".records-table")))
	return d
}

func (d *dashboard) do(what string, steps ...chromedp.Action[chromedp.Void]) {
	d.t.Helper()
	ctx, cancel := context.WithTimeout(d.ctx, 2*time.Minute)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		d.shoot("failure")
		d.t.Fatalf("%s: %v", what, err)
	}
}

// until waits for a JavaScript condition, and for what is sliding or fading to stop.
func (d *dashboard) until(condition string) {
	d.t.Helper()
	settled := "!!(" + condition + ") && document.getAnimations().every(a => a.playState != 'running' || a.effect.getTiming().iterations > 1)"
	d.do(condition, chromedp.Func(func(ctx context.Context, target *chromedp.Target) error {
		_, err := chromedp.Poll[bool](settled, chromedp.WithPollingInterval(50*time.Millisecond), chromedp.WithPollingTimeout(0))(ctx, target)
		return err
	}))
}

func (d *dashboard) shows(selector, text string) {
	d.t.Helper()
	d.until(fmt.Sprintf("[...document.querySelectorAll(%q)].some(e => e.innerText.includes(%q))", selector, text))
}

// addsUp sums a column of days, since a test may run over midnight.
func (d *dashboard) addsUp(field string, want int) {
	d.t.Helper()
	d.until(fmt.Sprintf(`[...document.querySelectorAll(".records-table td.col-field-name-%s")]
		.reduce((sum, e) => sum + Number(e.innerText), 0) === %d`, field, want))
}

func (d *dashboard) click(selector string) {
	d.t.Helper()
	d.until(fmt.Sprintf("document.querySelector(%q)", selector))
	d.do("click "+selector, chromedp.Click(chromedp.CSS(selector)))
}

// press clicks the element that has the text.
func (d *dashboard) press(selector, text string) {
	d.t.Helper()
	d.shows(selector, text)
	d.do("press "+text, chromedp.Click(chromedp.JSPath(
		fmt.Sprintf("[...document.querySelectorAll(%q)].find(e => e.checkVisibility() && e.innerText.includes(%q))", selector, text))))
}

// fill types over what an input holds.
func (d *dashboard) fill(selector, text string) {
	d.t.Helper()
	d.click(selector)
	d.until("document.execCommand('selectAll') || true")
	d.do("type into "+selector, chromedp.KeyEvent(text))
}

func (d *dashboard) collection(name string) {
	d.t.Helper()
	d.do("open "+name, chromedp.Navigate("about:blank"), chromedp.Navigate(d.url+"#/collections?collection="+name))
	d.shows(".breadcrumbs", name)
	d.until("document.querySelector('.records-table tbody tr') && !document.querySelector('.skeleton-loader')")
}

// openRow opens the form of the row that shows the text.
func (d *dashboard) openRow(column, text string) {
	d.t.Helper()
	d.press(".records-table td.col-field-name-"+column, text)
	d.until("document.querySelector('" + recordForm + ".modal-footer') && !document.querySelector('" + recordForm + ".loading')")
}

func (d *dashboard) submit() {
	d.t.Helper()
	d.click(recordForm + ".modal-footer .btn.expanded-lg:not([disabled])")
}

func (d *dashboard) save() {
	d.t.Helper()
	d.submit()
	d.closed()
}

func (d *dashboard) closed() {
	d.t.Helper()
	d.until("!document.querySelector('" + recordForm + "')")
}

func (d *dashboard) shoot(name string) {
	d.t.Helper()
	image, err := chromedp.Run(d.ctx, chromedp.CaptureScreenshot())
	testkit.Must(d.t, err)
	testkit.Must(d.t, os.WriteFile(filepath.Join(d.t.ArtifactDir(), name+".png"), image, 0o600))
}

package overview_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/pocketbase/pocketbase/ui"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/dev/testkit/browser"
)

const patience = 60 * time.Second

type tab struct {
	t   *testing.T
	ctx context.Context
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	testkit.Must(b.t, chromedp.Do(ctx, steps...))
}

// until waits for a script to give something true. Each %s in it is a text.
func (b tab) until(script string, texts ...string) {
	b.t.Helper()
	quoted := make([]any, len(texts))
	for i, text := range texts {
		quoted[i], _ = json.Marshal(text)
	}
	script = "{ const $ = (s) => document.querySelector(s); Boolean(" + fmt.Sprintf(script, quoted...) + ") }"
	poll, timeout := time.Tick(50*time.Millisecond), time.After(patience)
	for {
		ok, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](script))
		if ok {
			return
		}
		select {
		case <-poll:
		case <-timeout:
			shown, _ := chromedp.Run(b.ctx, chromedp.Evaluate[string]("location.href + '\\n' + document.body.innerText"))
			b.t.Fatalf("never true: %s (%v)\n%s", script, err, shown)
		}
	}
}

func (b tab) sees(selector, text string) {
	b.t.Helper()
	b.until("[...document.querySelectorAll(%s)].some((e) => e.innerText.includes(%s))", selector, text)
}

func (b tab) click(selector string) {
	b.t.Helper()
	b.until("$(%s).click() ?? true", selector)
}

// enter types over what a field holds.
func (b tab) enter(selector, keys string) {
	b.t.Helper()
	b.until("($(%[1]s).focus(), $(%[1]s).select(), document.activeElement === $(%[1]s))", selector)
	b.do(chromedp.KeyEvent(keys))
}

// dashboard gives the address of PocketBase's own files, which the kit does not serve,
// under their real policy and behind a proxy's prefix.
func dashboard(t *testing.T, d *desk) string {
	t.Helper()
	server, err := url.Parse(d.URL)
	testkit.Must(t, err)
	policy := d.Get("/_/extensions.js").Expect(http.StatusOK).Header.Get("Content-Security-Policy")
	files, forward := http.StripPrefix("/_", http.FileServerFS(ui.DistDirFS)), httputil.NewSingleHostReverseProxy(server)

	proxy := httptest.NewServer(http.StripPrefix("/auth", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, err := fs.Stat(ui.DistDirFS, path.Clean(strings.TrimPrefix(r.URL.Path, "/_/"))); err != nil {
			forward.ServeHTTP(w, r)
			return
		}
		w.Header().Set("Content-Security-Policy", policy)
		files.ServeHTTP(w, r)
	})))
	t.Cleanup(proxy.Close)
	return proxy.URL + "/auth/_/"
}

// The dashboard's extensions are experimental, so this is what notices a PocketBase that has changed them.
func TestASuperuserReachesTheOverviewFromTheDashboardBehindAPrefix(t *testing.T) {
	t.Parallel()
	const markup, search = `<img src=x class="ran">لينا`, `.ov-search input`
	b, d := tab{t, browser.Start(t)}, newDesk(t)
	id := d.SignUp(lina).ID
	d.Edit(id, testkit.Body{"name": markup})
	d.ask("auth/register", refusedNumber).Expect(http.StatusOK)
	d.ask("password/forget", samir).Expect(http.StatusOK)
	d.settle()

	b.do(chromedp.EmulateViewport(1200, 800), chromedp.Navigate(dashboard(t, d)+"#/overview"))
	b.enter(`input[name="identity"]`, "root@example.com")
	b.enter(`input[name="password"]`, testkit.Password+kb.Enter)
	b.sees(".records-table", lina)
	b.click(`.app-main-nav a[href="#/overview"]`)

	b.sees(".ov-budget", "1,998")
	b.sees(".ov-queues", "HTTP 400: <b>unknown subscriber</b>")
	b.sees(".ov-providers", "MTN")
	b.until(`[...document.querySelectorAll(".ov-plot canvas")].filter((c) => {
		const pixels = c.getContext("2d").getImageData(0, 0, c.width, c.height).data;
		return pixels.some((red, i) => i %% 4 === 0 && red === 0x33 && pixels[i + 2] === 0xe5); // a bar
	}).length === 3`)
	b.click(".ov-queues a")
	b.until(`document.querySelectorAll("td[data-name=recipient]").length === 1 && $(".records-table").innerText.includes(%s)`, refusedNumber)
	b.click(`.app-main-nav a[href="#/overview"]`)
	b.click(`[data-days="7"]`)
	b.until(`$('[data-days="7"]').ariaPressed === "true"`)

	b.enter(search, "0933 567 891")
	b.sees(".ov-verdict", "none was sent: "+samir+" had no account")
	b.enter(search, "0944"+kb.Enter)
	b.sees(".ov-refusal", "Type a whole phone number")
	b.until(`!$(".ov-answer")`)
	b.enter(search, "0944567890"+kb.Enter)
	b.sees(".ov-account h2", markup)
	b.until(`!$(".ran") && $(".ov-refusal").innerText === ""`)

	b.click(".ov-language")
	b.sees(".ov-verdict", "وصل آخر رمز")
	b.do(chromedp.EmulateViewport(360, 700))
	b.until(`$(".ov-page").dir === "rtl" && $(".page-content").scrollWidth <= $(".page-content").clientWidth`)
	b.do(chromedp.EmulateViewport(1200, 800))
	b.until(`import("./overview/texts.js").then(({ default: { en, ar } }) => (window.alike = String(Object.keys(en)) === String(Object.keys(ar)))) && window.alike`)

	b.click(".ov-account a")
	b.until(`$(".modal input[name=phone], .modal textarea[name=phone]").value === %s`, lina)

	b.until(`location.hash = "#/collections?collection=audit_events"`)
	b.sees(`td[data-name="actor"] .record-summary`, lina)
	b.until(`![...document.querySelectorAll(".record-summary .missing-value, td[data-name=request_id]")].some((e) => e.checkVisibility())`)
	b.until(`location.hash = "#/collections?collection=outbox"`)
	b.click(`td[data-name="recipient"] .story-link`)
	b.sees(".ov-answer h2", refusedNumber)
}

func TestThePagesFilesAreCheckedAtEachVisit(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	first := k.Get("/_/overview/page.js").Expect(http.StatusOK)
	same(t, first.Header.Get("Cache-Control"), "no-cache")
	unchanged := testkit.Header{Name: "If-None-Match", Value: first.Header.Get("ETag")}
	k.Get("/_/overview/page.js", unchanged).Expect(http.StatusNotModified)
	k.Get("/_/overview/story.js", unchanged).Expect(http.StatusOK)
	k.Get("/_/overview/missing.js").Expect(http.StatusNotFound)
}

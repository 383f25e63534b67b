package reference_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/dev/testkit/browser"
)

const patience = 2 * time.Minute

// tab is a browser in which a console error, or a request to another host, fails the test.
type tab struct {
	t   *testing.T
	ctx context.Context
}

func newTab(t *testing.T, origin string) tab {
	ctx, cancel := context.WithTimeout(browser.Start(t), 5*patience)
	var (
		mu       sync.Mutex
		problems []string
		requests int
	)
	testkit.Must(t, chromedp.Listen(ctx, func(event any) {
		mu.Lock()
		defer mu.Unlock()
		switch e := event.(type) {
		case *network.EventRequestWillBeSent:
			if requests++; !strings.HasPrefix(e.Request.URL, origin+"/") && !strings.HasPrefix(e.Request.URL, "data:") {
				problems = append(problems, "a request to "+e.Request.URL)
			}
		case *log.EventEntryAdded:
			if e.Entry.Level == "error" {
				problems = append(problems, e.Entry.Text)
			}
		case *runtime.EventConsoleAPICalled:
			if e.Type == "error" {
				problems = append(problems, fmt.Sprintf("console.error: %s %s", e.Args[0].Value, e.Args[0].Description))
			}
		case *runtime.EventExceptionThrown:
			problems = append(problems, fmt.Sprintf("%+v", e.ExceptionDetails.Exception))
		}
	}))
	t.Cleanup(func() {
		cancel()
		mu.Lock()
		defer mu.Unlock()
		if len(problems) > 0 || requests == 0 {
			t.Errorf("in %d requests:\n%s", requests, strings.Join(problems, "\n"))
		}
	})
	return tab{t, ctx}
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	testkit.Must(b.t, chromedp.Do(b.ctx, steps...))
}

func (b tab) waitFor(condition string) {
	b.t.Helper()
	if _, err := chromedp.Run(b.ctx, chromedp.Poll[bool](condition,
		chromedp.WithPollingInterval(50*time.Millisecond), chromedp.WithPollingTimeout(patience))); err != nil {
		b.t.Fatalf("%s: %v", condition, err)
	}
}

// check wants the page to fit its screen and show no error. With SCREENSHOTS set to a folder, it leaves a picture there.
func (b tab) check(name string) {
	b.t.Helper()
	if dir := os.Getenv("SCREENSHOTS"); dir != "" {
		picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
		testkit.Must(b.t, err)
		testkit.Must(b.t, os.WriteFile(filepath.Join(dir, "reference-"+name+".png"), picture, 0o600))
	}
	fine, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](
		`document.documentElement.scrollWidth <= innerWidth && !document.querySelector(".errors-wrapper, .fallback")`))
	if err != nil || !fine {
		b.t.Errorf("%s is wider than its screen or shows an error (%v)", name, err)
	}
}

// audit fails for what axe-core holds serious or critical.
func (b tab) audit(name string) {
	b.t.Helper()
	axe, err := os.ReadFile(filepath.Join(testkit.NodeModules(b.t), "axe-core", "axe.min.js"))
	testkit.Must(b.t, err)
	findings, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]string](string(axe)+`;
		axe.run({preload: false, resultTypes: ["violations"]}).then(({violations}) => violations
			.filter((v) => ["serious", "critical"].includes(v.impact))
			.flatMap((v) => v.nodes.map((node) => v.id + ": " + node.html)))`, chromedp.EvalAwaitPromise))
	testkit.Must(b.t, err)
	for _, finding := range findings {
		b.t.Errorf("%s: %s", name, finding)
	}
}

// try opens an operation and sends it, with another body if one is given. It returns the reply as shown.
func (b tab) try(id, body string) string {
	b.t.Helper()
	in := func(selector string) chromedp.CSS { return chromedp.CSS(`.opblock[id$="-` + id + `"] ` + selector) }
	b.do(chromedp.Click(in(".opblock-summary-method")), chromedp.Click(in(".try-out__btn")))
	if body != "" {
		b.do(chromedp.WaitVisible(in("textarea")))
		_, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](fmt.Sprintf(
			`{ const box = document.querySelector(%q); box.focus(); box.select(); document.execCommand("insertText", false, %q) }`, in("textarea"), body)))
		testkit.Must(b.t, err)
		b.waitFor(fmt.Sprintf(`ui.oas3Selectors.requestBodyValue("/api/auth/%s", "post") === %q`, id, body))
	}
	b.do(chromedp.Click(in(".execute")))
	shown, err := chromedp.Run(b.ctx, chromedp.Text(in(".live-responses-table .response")))
	testkit.Must(b.t, err)
	return shown
}

func TestPageShowsEachDocumentAndTriesIt(t *testing.T) {
	t.Parallel()
	testkit.NodeModules(t)
	k := testkit.New(t)
	b := newTab(t, k.URL)

	b.do(chromedp.EmulateViewport(1280, 800), chromedp.Navigate(k.URL+"/docs"))
	for _, name := range documentsOf(k) {
		doc := load(t, k, name)
		b.do(chromedp.Click(chromedp.CSS(`nav a[href="?api=`+name+`"]`)),
			chromedp.WaitVisible(chromedp.CSS(`html:has(a[aria-current][href="?api=`+name+`"]) .opblock`)))
		b.waitFor(fmt.Sprintf(`document.querySelector(".title").textContent.includes(%q) && document.querySelectorAll(".opblock").length === %d`,
			doc.Info.Title, len(routesOf(doc))))
		b.do(chromedp.Click(chromedp.CSS(".opblock-summary-method")), chromedp.WaitVisible(chromedp.CSS(".responses-table")))
		b.check(name)
	}

	// Swagger UI can be told to load what these parameters name.
	b.do(chromedp.EmulateViewport(360, 740), chromedp.Navigate(k.URL+"/docs/?url=/openapi/v1.json&configUrl=/openapi/none.json"))
	b.waitFor(`document.querySelector(".title")?.textContent.includes("mobile")`)
	b.check("phone")
	b.audit("phone")

	wantShown := func(shown, want string) {
		t.Helper()
		if !strings.HasPrefix(strings.TrimSpace(shown), "200") || !strings.Contains(shown, want) {
			t.Fatalf("want 200 and %q, but the page shows:\n%s", want, shown)
		}
	}
	wantShown(b.try("register", ""), `"success"`)
	b.waitFor(`document.querySelector(".curl").textContent.includes("User-Type: client")`)
	b.check("phone-tried")
	wantShown(b.try("verify", fmt.Sprintf(`{"phone": %q, "code": %q}`, examplePhone, k.Code(examplePhone))), `"token"`)
	wantShown(b.try("getProfile", ""), `"Lina Haddad"`)
	b.check("phone-signed-in")
}

package pages_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	cdpbrowser "github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const (
	patience  = 60 * time.Second
	userAgent = "Mozilla/5.0 (Linux; Android 14) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Mobile Safari/537.36"

	phoneWidth, phoneHeight = 360, 760

	// prelude gives each page a clock that only the test moves, and a short way to find an element.
	prelude = `Date.now = () => 1.8e12 + Number(sessionStorage.testClock ?? 0);
		window.$ = (selector) => document.querySelector(selector);`
)

// tab is one person's browser, with storage of its own, on a server of its own.
type tab struct {
	*testkit.Kit
	lang string
	t    testing.TB
	ctx  context.Context

	// site is where the browser finds the server.
	site string

	wentOffline bool
}

func newTab(t testing.TB, lang string, opts ...testkit.Option) *tab {
	t.Helper()
	chrome := chromium(t)
	k := testkit.New(t, opts...)
	ctx, closeTab := chromedp.NewContext(chrome, chromedp.WithNewBrowserContext())
	t.Cleanup(closeTab)
	b := &tab{Kit: k, lang: lang, t: t, ctx: ctx, site: k.URL}
	testkit.Must(t, chromedp.Do(ctx, chromedp.EmulateViewport(phoneWidth, phoneHeight)))
	b.watchConsole()

	b.called(chromedp.Call(ctx, emulation.SetUserAgentOverride, emulation.SetUserAgentOverrideParams{UserAgent: userAgent, AcceptLanguage: lang}))
	b.called(chromedp.Call(ctx, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true}))
	b.called(chromedp.Call(ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: prelude}))
	return b
}

// newNamedTab reaches its server as passkeys need, by a name: through a proxy at localhost, under a path prefix if one is given.
func newNamedTab(t testing.TB, lang string, prefix string, opts ...testkit.Option) *tab {
	t.Helper()
	proxy := httptest.NewUnstartedServer(nil)
	t.Cleanup(proxy.Close)
	site := "http://" + strings.Replace(proxy.Listener.Addr().String(), "127.0.0.1", "localhost", 1) + prefix

	b := newTab(t, lang, append([]testkit.Option{testkit.Env("PUBLIC_URL=" + site)}, opts...)...)
	server, err := url.Parse(b.URL)
	testkit.Must(t, err)
	proxy.Config.Handler = http.StripPrefix(prefix, httputil.NewSingleHostReverseProxy(server))
	proxy.Start()
	b.site = site
	return b
}

func (b *tab) called(_ any, err error) {
	b.t.Helper()
	testkit.Must(b.t, err)
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	testkit.Must(b.t, chromedp.Do(ctx, steps...))
}

// js fills each %s of a script with a value, as JSON.
func js(script string, values ...any) string {
	if len(values) == 0 {
		return script
	}
	quoted := make([]any, len(values))
	for i, value := range values {
		quoted[i], _ = json.Marshal(value)
	}
	return fmt.Sprintf(script, quoted...)
}

func try[T any](b *tab, script string) (T, error) {
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
}

func eval[T any](b *tab, script string) T {
	b.t.Helper()
	value, err := try[T](b, script)
	testkit.Must(b.t, err)
	return value
}

// until waits for an expression to be true, across page loads.
func (b *tab) until(expression string, values ...any) {
	b.t.Helper()
	script := js(expression, values...)
	var err error
	eventually(b.t, func() (ok bool) {
		ok, err = try[bool](b, "Boolean("+script+")")
		return ok
	}, func() string {
		shown, _ := try[string](b, "location.href + '\\n' + document.body.innerText")
		return fmt.Sprintf("never true: %s (%v)\n%s", script, err, shown)
	})
}

func eventually(t testing.TB, holds func() bool, complaint func() string) {
	t.Helper()
	poll, timeout := time.Tick(20*time.Millisecond), time.After(patience)
	for !holds() {
		select {
		case <-poll:
		case <-timeout:
			t.Fatal(complaint())
		}
	}
}

// text is one of the pages' sentences, in the tab's language. pairs are its placeholders and their values.
func (b *tab) text(id string, pairs ...string) string {
	b.t.Helper()
	sentence, ok := sentences(b.t, b.lang)[id]
	if !ok {
		b.t.Fatalf("there is no sentence %q", id)
	}
	return strings.NewReplacer(pairs...).Replace(sentence)
}

// pick chooses between two spellings of a sentence that the server or the browser words.
func (b *tab) pick(english, arabic string) string {
	if b.lang == "ar" {
		return arabic
	}
	return english
}

func (b *tab) open(path string) {
	b.t.Helper()
	b.do(chromedp.Navigate(b.site + path))
}

// at waits for the screen with a title.
func (b *tab) at(titleID string) {
	b.t.Helper()
	b.until(`$("main:not([aria-busy]) .card")?.dataset.title === %s`, b.text(titleID))
}

func (b *tab) sees(selector, text string) {
	b.t.Helper()
	b.until(`[...document.querySelectorAll(%s)].some((e) => e.checkVisibility() && e.textContent.includes(%s))`, selector, text)
}

func (b *tab) focused(selector string) {
	b.t.Helper()
	b.until(`document.activeElement.matches(%s)`, selector)
}

// refuses wants a sentence beside a field, tied to it, with the focus on the field.
func (b *tab) refuses(id, sentence string) {
	b.t.Helper()
	b.sees("#"+id+"-error", sentence)
	b.focused(fmt.Sprintf(`#%s[aria-invalid="true"][aria-describedby~="%[1]s-error"]`, id))
}

// click uses the mouse, so it misses what is hidden or covered.
func (b *tab) click(selector string) {
	b.t.Helper()
	b.until(`$(%s)?.checkVisibility() && !$("[inert]")`, selector)
	point := eval[[2]float64](b, js(`{
		const target = $(%s);
		target.scrollIntoView({block: "center"});
		const box = target.getClientRects()[0];
		[box.x + box.width / 2, box.y + box.height / 2];
	}`, selector))
	b.do(chromedp.MouseClickXY(point[0], point[1]))
}

func (b *tab) follow(screen, titleID string) {
	b.t.Helper()
	b.click(fmt.Sprintf(`a[href="#%s"]`, screen))
	b.at(titleID)
}

func (b *tab) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

func (b *tab) fill(id, text string) {
	b.t.Helper()
	b.until(`((e) => { e.focus(); e.select(); return e === document.activeElement })(document.getElementById(%s))`, id)
	b.called(chromedp.Call(b.ctx, input.InsertText, input.InsertTextParams{Text: text}))
}

// submit fills fields, given as id and text in turn, and presses Enter.
func (b *tab) submit(pairs ...string) {
	b.t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		b.fill(pairs[i], pairs[i+1])
	}
	b.press(kb.Enter)
}

// signIn signs a new account in, at an address. It gives a session that the account has elsewhere.
func (b *tab) signIn(path string) testkit.Account {
	b.t.Helper()
	elsewhere := b.SignUp(stored)
	b.open(path)
	b.submit("phone", typed, "password", testkit.Password)
	return elsewhere
}

// pass moves the server's clock and the page's.
func (b *tab) pass(d time.Duration) {
	b.t.Helper()
	b.Advance(d)
	eval[float64](b, js(`sessionStorage.testClock = Number(sessionStorage.testClock ?? 0) + %s`, d.Milliseconds()))
}

func (b *tab) setOffline(offline bool) {
	b.t.Helper()
	b.emulate(network.Conditions{Offline: offline})
}

// cutOff loses the requests for one address, until the next setOffline.
func (b *tab) cutOff(address string) {
	b.t.Helper()
	b.emulate(network.Conditions{URLPattern: address, Offline: true})
}

func (b *tab) emulate(line network.Conditions) {
	b.t.Helper()
	b.wentOffline = true
	line.DownloadThroughput, line.UploadThroughput = -1, -1 // no limit
	b.called(chromedp.Call(b.ctx, network.EmulateNetworkConditionsByRule, network.EmulateNetworkConditionsByRuleParams{
		MatchedNetworkConditions: []*network.Conditions{&line},
	}))
}

// downloaded clicks a button, and gives the file that the browser then saves.
func (b *tab) downloaded(selector, name string) string {
	b.t.Helper()
	dir := b.t.TempDir()
	b.called(chromedp.CallBrowser(b.ctx, cdpbrowser.SetDownloadBehavior, cdpbrowser.SetDownloadBehaviorParams{
		Behavior: "allow", DownloadPath: dir, BrowserContextID: chromedp.FromContext(b.ctx).BrowserContextID,
	}))
	b.click(selector)
	var content []byte
	eventually(b.t, func() bool {
		content, _ = os.ReadFile(filepath.Join(dir, name))
		return len(content) > 0
	}, func() string { return name + " was not saved" })
	return string(content)
}

package pages_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// findings lists what axe-core holds serious or critical, and all that sticks out of the page's width.
const findings = `axe.run(document, {...%s, preload: false, resultTypes: ["violations"]}).then(({violations}) => [
	...violations.filter((v) => ["serious", "critical"].includes(v.impact))
		.flatMap((v) => v.nodes.map((node) => v.id + ": " + node.target + ": " + node.failureSummary)),
	...[...document.querySelectorAll("html, .bar, .card, .control, dialog, .countries")]
		.filter((e) => e.scrollWidth > e.clientWidth).map((e) => "overflows: " + e.cloneNode().outerHTML),
])`

type axeOptions struct {
	RunOnly []string           `json:"runOnly,omitempty"`
	Rules   map[string]axeRule `json:"rules,omitempty"`
}

type axeRule struct {
	Enabled bool `json:"enabled"`
}

// audit checks the screen as it stands, on a phone and a computer, in light and in dark.
// With SCREENSHOTS set to a folder, it saves a picture of each there.
func (b *tab) audit(name string) {
	b.t.Helper()
	b.until(`document.documentElement.lang === %s && document.dir === %s && !$("dialog[open]:has([aria-busy]), body:not(:has(dialog)) [aria-busy]")`, b.lang, b.pick("ltr", "rtl"))
	if !eval[bool](b, `"axe" in window`) {
		source, err := os.ReadFile(filepath.Join(testkit.NodeModules(b.t), "axe-core", "axe.min.js"))
		testkit.Must(b.t, err)
		b.do(chromedp.Evaluate[chromedp.Void](string(source)))
	}

	for _, look := range []struct {
		width   int64
		scheme  string
		options axeOptions
	}{
		{phoneWidth, "dark", axeOptions{RunOnly: []string{"color-contrast", "link-in-text-block"}}},                    // only the colours differ
		{1280, "light", axeOptions{RunOnly: []string{"color-contrast", "target-size", "scrollable-region-focusable"}}}, // only the layout does
		{phoneWidth, "light", axeOptions{Rules: map[string]axeRule{"target-size": {true}, "label-content-name-mismatch": {true}}}},
	} {
		b.do(chromedp.EmulateViewport(look.width, phoneHeight))
		b.called(chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
			Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: look.scheme}},
		}))
		for _, finding := range eval[[]string](b, js(findings, look.options)) {
			b.t.Errorf("%s, %d, %s: %s", name, look.width, look.scheme, finding)
		}
		if dir := os.Getenv("SCREENSHOTS"); dir != "" {
			picture, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
			testkit.Must(b.t, err)
			testkit.Must(b.t, os.WriteFile(filepath.Join(dir, fmt.Sprintf("%s-%s-%d-%s.png", name, b.lang, look.width, look.scheme)), picture, 0o600))
		}
	}
}

// watchConsole fails the test, as it ends, for each error or warning in the console.
func (b *tab) watchConsole() {
	const last = "the test is over"
	messages, heard := chromedp.Console(b.ctx), make(chan []chromedp.ConsoleMessage, 1)
	go func() {
		var all []chromedp.ConsoleMessage
		for m, err := range messages {
			if err != nil || m.Text == last {
				break
			}
			all = append(all, m)
		}
		heard <- all
	}()

	b.t.Cleanup(func() {
		b.do(chromedp.Evaluate[chromedp.Void](js(`console.log(%s)`, last)))
		select {
		case all := <-heard:
			for _, m := range all {
				if (m.IsException() || m.Type == "error" || m.Type == "warning") && !b.expected(m) {
					b.t.Errorf("console: %s (%s)", m, m.URL)
				}
			}
		case <-time.After(patience):
			b.t.Error("the console fell silent")
		}
	})
}

// expected reports the browser's own line about an API call that was refused, or a request that the test cut off.
func (b *tab) expected(m chromedp.ConsoleMessage) bool {
	call := strings.HasPrefix(m.URL, b.site+"/api/") && !strings.Contains(m.URL, "/api/files/")
	return m.Source == "network" &&
		(call && strings.Contains(m.Text, "status of 4") || b.wentOffline && strings.Contains(m.Text, "ERR_INTERNET_DISCONNECTED"))
}

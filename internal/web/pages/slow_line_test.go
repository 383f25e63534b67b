package pages_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

// firstVisitBytes takes half a second at 400 kbit/s. With two round trips of 400 ms, that leaves 0.2 of 1.5 seconds to spare.
const firstVisitBytes = 25_000

type transfer struct {
	Name  string `json:"name"`
	Bytes int    `json:"transferSize"`
}

// transfers lists what the page has taken from the network, and not from the cache.
func (b *tab) transfers() []transfer {
	b.t.Helper()
	all := eval[[]transfer](b, `["navigation", "resource"].flatMap((type) => performance.getEntriesByType(type)).map((entry) => entry.toJSON())`)
	return slices.DeleteFunc(all, func(t transfer) bool { return t.Bytes == 0 })
}

func firstVisitTakesFourRequestsAndTheNextOne(b *tab) {
	b.open("/")
	b.at("signIn")
	first, total := b.transfers(), 0
	// A browser fetches the icon when it likes, and need not tell the page.
	if icon := eval[string](b, `$("[rel=icon]").href`); !slices.ContainsFunc(first, func(t transfer) bool { return t.Name == icon }) {
		first = append(first, transfer{icon, len(b.Get(strings.TrimPrefix(icon, b.site)).Body)})
	}
	for _, t := range first {
		total += t.Bytes
		if !strings.HasPrefix(t.Name, b.site+"/") {
			b.t.Errorf("the page loads %s", t.Name)
		}
	}
	b.t.Logf("%d requests, %d bytes: %v", len(first), total, first)
	if len(first) != 4 || total > firstVisitBytes {
		b.t.Error("the first visit is too heavy")
	}

	b.click("#phone")
	b.until(`performance.getEntriesByType("resource").some((r) => r.name.includes("/assets/later-"))`)

	b.open("/delete-account/") // so that the next visit is no reload
	b.open("/#forgot")
	b.at("resetTitle")
	next := slices.DeleteFunc(b.transfers(), func(t transfer) bool { return strings.Contains(t.Name, "/icon-") })
	if len(next) != 1 || next[0].Bytes > 500 {
		b.t.Errorf("the next visit should only ask whether the page has changed: %v", next)
	}
}

// BenchmarkSignInFormOnASlowLine reports when the form is in the page, at 400 ms a
// round trip and 400 kbit/s. Chromium does not slow the opening of a connection.
func BenchmarkSignInFormOnASlowLine(bench *testing.B) {
	const watch = `new MutationObserver(() => $("#password") && (window.usableAt ??= performance.now())).observe(document, {childList: true, subtree: true})`
	const timeline = `["navigation", "resource"].flatMap((type) => performance.getEntriesByType(type))
		.map((r) => r.name.split("/").pop() + " " + Math.round(r.startTime) + "–" + Math.round(r.responseEnd)).join(", ") + ", form " + Math.round(usableAt)`
	var first, next float64
	for bench.Loop() {
		b := newTab(bench, "ar")
		b.called(chromedp.Call(b.ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: watch}))
		b.called(chromedp.Call(b.ctx, network.EmulateNetworkConditionsByRule, network.EmulateNetworkConditionsByRuleParams{
			MatchedNetworkConditions: []*network.Conditions{{Latency: 400, DownloadThroughput: 400_000 / 8, UploadThroughput: 400_000 / 8}},
		}))
		for _, sum := range []*float64{&first, &next} {
			b.do(chromedp.Navigate("about:blank"))
			b.open("/")
			b.until(`window.usableAt`)
			*sum += eval[float64](b, `usableAt`)
			bench.Log(eval[string](b, timeline))
		}
	}
	bench.ReportMetric(0, "ns/op")
	bench.ReportMetric(first/float64(bench.N), "ms/first-visit")
	bench.ReportMetric(next/float64(bench.N), "ms/next-visit")
}

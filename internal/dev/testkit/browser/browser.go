// Package browser starts a headless Chromium for a test.
package browser

import (
	"context"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// Start gives the context of a browser that can reach only loopback. It ends with the test.
func Start(t testing.TB) context.Context {
	t.Helper()
	testkit.SkipIfShort(t)

	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(find(t)),
		chromedp.WSURLReadTimeout(2*time.Minute), // beside a build, a cold start can outlast the usual 20 seconds
		chromedp.Flag("disable-component-update", true),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), // passkeys need a name
	)
	if os.Getuid() == 0 { // Chromium does not start as root otherwise
		options = append(options, chromedp.NoSandbox)
	}
	allocator, stopAllocator := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopAllocator)
	ctx, stop := chromedp.NewContext(allocator)
	t.Cleanup(stop)
	testkit.Must(t, chromedp.Do(ctx))
	return ctx
}

func find(t testing.TB) string {
	t.Helper()
	for _, name := range []string{
		"chromium-headless-shell", // the same engine, for less processor time
		"chromium", "chromium-browser", "google-chrome", "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
	} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	testkit.Missing(t, "Chromium or Chrome")
	return ""
}

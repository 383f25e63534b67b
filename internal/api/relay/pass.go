package relay

import (
	"bytes"
	"context"
	"io"
	"log"
	"net/http"
	"net/http/httputil"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/router"

	"github.com/miftah-auth/miftah/internal/storage/cluster"
)

// keptBody is more than any body from which a door tells its API, or a token check its token.
const keptBody = 65 << 10

// pass sends a request to the primary and its reply back. If it reports false,
// nothing was written, and the request can be read again.
func (y *relay) pass(e *core.RequestEvent, link *cluster.Link, hasFallback bool) (passed bool) {
	ctx, cancel := context.WithCancel(e.Request.Context())
	defer cancel()
	giveUp := link.Lost
	if hasFallback {
		giveUp = link.Silent
	}
	defer context.AfterFunc(giveUp, cancel)()

	out := e.Request.WithContext(ctx)
	body := out.Body
	if copying, ok := body.(*router.RereadableReadCloser); ok { // it would keep a whole upload in memory
		body = copying.ReadCloser
	}
	start, err := io.ReadAll(io.LimitReader(body, keptBody))
	e.Request.Body = io.NopCloser(bytes.NewReader(start))
	if err != nil {
		return false
	}
	out.Body = io.NopCloser(io.MultiReader(bytes.NewReader(start), body))

	passed, ip := true, e.RealIP()
	endStream := func() bool { return false }
	defer func() { endStream() }()
	proxy := &httputil.ReverseProxy{
		Transport: y.node.Transport,
		Rewrite:   func(r *httputil.ProxyRequest) { y.address(r, link, ip) },
		ModifyResponse: func(reply *http.Response) error {
			if strings.HasPrefix(reply.Header.Get("Content-Type"), "text/event-stream") { // it never ends by itself
				_ = http.NewResponseController(e.Response).SetWriteDeadline(time.Time{}) // at worst, the client reconnects
				endStream = context.AfterFunc(y.closing, cancel)
			}
			return nil
		},
		ErrorHandler: func(http.ResponseWriter, *http.Request, error) { passed = false }, // the node has said why
		ErrorLog:     log.New(io.Discard, "", 0),
	}
	proxy.ServeHTTP(e.Response, out)
	return passed
}

// address leaves the request as the client sent it, so that links and limits come out as on one server.
func (y *relay) address(r *httputil.ProxyRequest, link *cluster.Link, ip string) {
	in, out := r.In, r.Out
	out.URL.Scheme, out.URL.Host, out.URL.RawQuery = link.URL.Scheme, link.URL.Host, in.URL.RawQuery
	for _, name := range []string{"Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto"} {
		if values, ok := in.Header[name]; ok {
			out.Header[name] = values
		}
	}
	if in.TLS != nil {
		out.Header.Set("X-Forwarded-Proto", "https")
	}
	out.Header.Del("Expect") // this node has begun to read
	y.node.Vouch(out, ip)
}

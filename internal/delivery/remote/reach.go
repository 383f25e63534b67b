package remote

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/http"
)

// Reach connects to the endpoint and checks its certificate, and makes no request.
// Without an address, or behind a proxy, it gives errors.ErrUnsupported.
func (e Endpoint) Reach(ctx context.Context) error {
	if e.URL == nil {
		return errors.ErrUnsupported
	}
	transport := e.Client.Transport.(*http.Transport)
	if proxy, _ := transport.Proxy(&http.Request{URL: e.URL}); proxy != nil {
		return errors.ErrUnsupported
	}

	dial := new(net.Dialer).DialContext
	if e.URL.Scheme == "https" {
		dial = (&tls.Dialer{Config: transport.TLSClientConfig}).DialContext
	}
	conn, err := dial(ctx, "tcp", net.JoinHostPort(e.URL.Hostname(), cmp.Or(e.URL.Port(), e.URL.Scheme)))
	if err == nil {
		_ = conn.Close() // it has shown what it was for
	}
	return err
}

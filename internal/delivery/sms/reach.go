package sms

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"net"
	"net/http"
)

// Providers names those that are set up, the console aside.
func (r *Router) Providers() (names []string) {
	for name := range r.providers {
		if name != Console {
			names = append(names, name)
		}
	}
	return names
}

// Reach connects to a provider and checks its certificate, and makes no request.
// For a developer's sender, or one behind a proxy, it gives errors.ErrUnsupported.
func (r *Router) Reach(ctx context.Context, name string) error {
	api := r.providers[name].api
	if api.url == nil {
		return errors.ErrUnsupported
	}
	transport := api.client.Transport.(*http.Transport)
	if proxy, _ := transport.Proxy(&http.Request{URL: api.url}); proxy != nil {
		return errors.ErrUnsupported
	}
	ctx, cancel := context.WithTimeout(ctx, r.timeout)
	defer cancel()

	dial := new(net.Dialer).DialContext
	if api.url.Scheme == "https" {
		dial = (&tls.Dialer{Config: transport.TLSClientConfig}).DialContext
	}
	conn, err := dial(ctx, "tcp", net.JoinHostPort(api.url.Hostname(), cmp.Or(api.url.Port(), api.url.Scheme)))
	if err == nil {
		_ = conn.Close() // it has shown what it was for
	}
	return err
}

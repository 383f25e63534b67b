// Package remote is how a channel calls a provider over HTTP: with the
// operator's certificates, no redirects, a bound on the reply, and no URL in an error.
package remote

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

// MaxReply is how much of a provider's answer is read.
const MaxReply = 64 << 10

// Endpoint is a provider's address and the client that trusts it.
type Endpoint struct {
	URL    *url.URL
	Client *http.Client
}

// New checks the settings that every provider has. Their names start with
// prefix, such as "MIFTAH_MTN_".
func New(prefix, rawURL string, certs trust.Config) (Endpoint, error) {
	u, err := ParseURL(prefix+"URL", rawURL)
	if err != nil {
		return Endpoint{}, err
	}
	if u.Scheme == "http" && certs != (trust.Config{}) {
		return Endpoint{}, fmt.Errorf("%[1]sURL must be https when %[1]sCA_FILE or %[1]sPIN is set", prefix)
	}
	tlsConfig, err := certs.TLS(prefix)
	if err != nil {
		return Endpoint{}, err
	}

	return Endpoint{u, &http.Client{
		Transport: &http.Transport{
			Proxy:               http.ProxyFromEnvironment,
			TLSClientConfig:     tlsConfig,
			TLSHandshakeTimeout: 30 * time.Second,
			MaxIdleConnsPerHost: 16,
			IdleConnTimeout:     30 * time.Second,
		},
		// A redirect would carry the message and the password somewhere else.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// ParseURL never repeats the value, which may hold a password.
func ParseURL(variable, raw string) (*url.URL, error) {
	u, err := url.Parse(raw)
	if err != nil || u.Hostname() == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return nil, fmt.Errorf("%s: want a URL that starts with http:// or https://", variable)
	}
	return u, nil
}

// Reply is a provider's answer.
type Reply struct {
	Status int
	Header http.Header
	Body   string
}

// OK reports whether the status is 2xx.
func (r Reply) OK() bool { return r.Status/100 == 2 }

// Failure words the answer as an error, which may still hold secrets.
func (r Reply) Failure() error {
	return fmt.Errorf("HTTP %d: %s", r.Status, cmp.Or(r.Body, "empty reply"))
}

// RetryAfter is how long the provider asks to be left alone, or 0.
func (r Reply) RetryAfter(now time.Time) time.Duration {
	value := r.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil {
		return time.Duration(seconds) * time.Second
	}
	if at, err := http.ParseTime(value); err == nil {
		return max(at.Sub(now), 0)
	}
	return 0
}

// Get asks for a path under the endpoint's address.
func (e Endpoint) Get(ctx context.Context, path string, query url.Values) (Reply, error) {
	u := e.URL.JoinPath(path)
	u.RawQuery = query.Encode()
	return e.Do(ctx, http.MethodGet, u, http.Header{}, nil)
}

// PostJSON posts to the endpoint's address.
func (e Endpoint) PostJSON(ctx context.Context, header http.Header, body []byte) (Reply, error) {
	header.Set("Content-Type", "application/json")
	return e.Do(ctx, http.MethodPost, e.URL, header, body)
}

// Do makes one request. Any answer, whatever its status, is no error.
func (e Endpoint) Do(ctx context.Context, method string, u *url.URL, header http.Header, body []byte) (Reply, error) {
	req, err := http.NewRequestWithContext(ctx, method, u.String(), bytes.NewReader(body))
	if err != nil {
		return Reply{}, WithoutURL(err)
	}
	req.Header = header

	res, err := e.Client.Do(req)
	if err != nil {
		return Reply{}, WithoutURL(err)
	}
	defer res.Body.Close()

	// A broken body is judged by what arrived: the status may already say
	// "sent", and a retry would then send the message twice.
	text, _ := io.ReadAll(io.LimitReader(res.Body, MaxReply))
	return Reply{res.StatusCode, res.Header, strings.TrimSpace(strings.TrimPrefix(string(text), "\uFEFF"))}, nil
}

// WithoutURL drops the URL that net/http puts in its errors: the Syrian
// operators take the password and the text in it.
func WithoutURL(err error) error {
	if urlErr, ok := errors.AsType[*url.Error](err); ok {
		return urlErr.Err
	}
	return err
}

package sms

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/trust"
)

const maxReply = 64 << 10

// endpoint is a provider's address and the client that trusts it.
type endpoint struct {
	url    *url.URL
	client *http.Client
}

// newEndpoint checks the settings that every provider has. Their names start
// with prefix, such as "MIFTAH_MTN_".
func newEndpoint(prefix, rawURL string, certs trust.Config) (endpoint, error) {
	u, err := parseURL(prefix+"URL", rawURL)
	if err != nil {
		return endpoint{}, err
	}
	if u.Scheme == "http" && certs != (trust.Config{}) {
		return endpoint{}, fmt.Errorf("%[1]sURL must be https when %[1]sCA_FILE or %[1]sPIN is set", prefix)
	}
	tlsConfig, err := certs.TLS(prefix)
	if err != nil {
		return endpoint{}, err
	}

	return endpoint{u, &http.Client{
		Transport: &http.Transport{
			Proxy:               http.ProxyFromEnvironment,
			TLSClientConfig:     tlsConfig,
			TLSHandshakeTimeout: 30 * time.Second,
			MaxIdleConnsPerHost: 16,
			IdleConnTimeout:     30 * time.Second,
		},
		// A redirect would carry the code and the password somewhere else.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// parseURL never repeats the value, which may hold a password.
func parseURL(variable, raw string) (*url.URL, error) {
	u, err := url.Parse(raw)
	if err != nil || u.Hostname() == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return nil, fmt.Errorf("%s: want a URL that starts with http:// or https://", variable)
	}
	return u, nil
}

type reply struct {
	status int
	body   string
}

func (r reply) ok() bool {
	return r.status/100 == 2
}

func (r reply) failure() error {
	return fmt.Errorf("HTTP %d: %s", r.status, cmp.Or(r.body, "empty reply"))
}

func (e endpoint) get(ctx context.Context, path string, query url.Values) (reply, error) {
	u := e.url.JoinPath(path)
	u.RawQuery = query.Encode()
	return e.do(ctx, http.MethodGet, u, http.Header{}, nil)
}

func (e endpoint) postJSON(ctx context.Context, header http.Header, body []byte) (reply, error) {
	header.Set("Content-Type", "application/json")
	return e.do(ctx, http.MethodPost, e.url, header, body)
}

func (e endpoint) do(ctx context.Context, method string, u *url.URL, header http.Header, body []byte) (reply, error) {
	req, err := http.NewRequestWithContext(ctx, method, u.String(), bytes.NewReader(body))
	if err != nil {
		return reply{}, withoutURL(err)
	}
	req.Header = header

	res, err := e.client.Do(req)
	if err != nil {
		return reply{}, withoutURL(err)
	}
	defer res.Body.Close()

	// A broken body is judged by what arrived: the status may already say
	// "sent", and a retry would then text the user twice.
	text, _ := io.ReadAll(io.LimitReader(res.Body, maxReply))
	return reply{res.StatusCode, strings.TrimSpace(strings.TrimPrefix(string(text), "\uFEFF"))}, nil
}

// withoutURL drops the URL that net/http puts in its errors: the Syrian
// operators take the password and the text in it.
func withoutURL(err error) error {
	if urlErr, ok := errors.AsType[*url.Error](err); ok {
		return urlErr.Err
	}
	return err
}

func basicAuth(username, password string) string {
	return base64.StdEncoding.EncodeToString([]byte(username + ":" + password))
}

// need is a setting that a provider cannot work without.
type need struct{ name, value string }

func require(prefix string, needs ...need) error {
	for _, n := range needs {
		if n.value == "" {
			return fmt.Errorf("%[1]s%[2]s is required when another %[1]s setting is given", prefix, n.name)
		}
	}
	return nil
}

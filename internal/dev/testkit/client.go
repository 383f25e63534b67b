package testkit

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"testing"
)

// Body is a JSON object to send.
type Body = map[string]any

// Header is one header to send.
type Header struct{ Name, Value string }

// Bearer sends a token.
func Bearer(token string) Header { return Header{"Authorization", "Bearer " + token} }

// From makes a Kit's server see the request as coming from an address.
func From(ip string) Header { return Header{addressHeader, ip} }

// AsClient and AsAdmin are the mobile API's user_type header. Arabic asks for Arabic.
var (
	AsClient = Header{"user_type", "client"}
	AsAdmin  = Header{"user_type", "admin"}
	Arabic   = Header{"Accept-Language", "ar"}
)

// Client calls a server. It is safe for parallel use.
type Client struct {
	URL  string
	HTTP *http.Client
	t    testing.TB
}

// NewClient makes a client that follows no redirect.
func NewClient(t testing.TB, url string) *Client {
	return &Client{URL: url, t: t, HTTP: &http.Client{
		Timeout:       2 * patience,
		Transport:     &http.Transport{MaxIdleConnsPerHost: 64},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// For gives the same client, reporting to a subtest.
func (c *Client) For(t testing.TB) *Client { return &Client{URL: c.URL, HTTP: c.HTTP, t: t} }

// Get is Do for a GET.
func (c *Client) Get(path string, headers ...Header) *Reply {
	c.t.Helper()
	return c.Do(http.MethodGet, path, nil, headers...)
}

// Post is Do for a POST.
func (c *Client) Post(path string, body any, headers ...Header) *Reply {
	c.t.Helper()
	return c.Do(http.MethodPost, path, body, headers...)
}

// Put is Do for a PUT.
func (c *Client) Put(path string, body any, headers ...Header) *Reply {
	c.t.Helper()
	return c.Do(http.MethodPut, path, body, headers...)
}

// Do sends a request. A string or []byte body goes as it is, and any other as JSON.
func (c *Client) Do(method, path string, body any, headers ...Header) *Reply {
	c.t.Helper()
	reply, err := c.Try(method, path, body, headers...)
	Must(c.t, err)
	return reply
}

// Try is Do for a server that may be down.
func (c *Client) Try(method, path string, body any, headers ...Header) (*Reply, error) {
	var (
		content []byte
		err     error
	)
	switch b := body.(type) {
	case nil:
	case string:
		content = []byte(b)
	case []byte:
		content = b
	default:
		if content, err = json.Marshal(b); err != nil {
			return nil, err
		}
	}

	req, err := http.NewRequest(method, c.URL+path, bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	if body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	for _, h := range headers {
		req.Header.Set(h.Name, h.Value)
	}
	res, err := c.HTTP.Do(req)
	if err != nil {
		return nil, err
	}
	defer func() { _ = res.Body.Close() }()
	content, err = io.ReadAll(res.Body)
	return &Reply{Status: res.StatusCode, Header: res.Header, Body: string(content), t: c.t, about: method + " " + path}, err
}

// Package smstest runs SMS providers on loopback. Each checks a request as the
// real one would, and can be switched to play its failures.
package smstest

import (
	"encoding/json"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
)

// Password is every provider's secret but Twilio's. Its marks change under
// URL, HTML and JSON encoding, and "hunter2" shows in every spelling.
const Password = `hunter2 &"/+é`

const (
	username = "shop"
	senderID = "Shop"
	patience = 30 * time.Second
)

var codePattern = regexp.MustCompile(`\d{4,}`)

// Message is an SMS that a provider accepted.
type Message struct {
	To       string // E.164
	Text     string // empty when the provider words the message
	Code     string
	Ref      string
	TTL      int    // in seconds, for the providers that take one
	Callback string // Twilio's StatusCallback

	Device    string // the phone that SMS Gateway for Android was told to use
	Cancelled bool
}

// Server is one provider.
type Server struct {
	URL string

	// Configure points a configuration at this server, with its credentials.
	Configure func(*sms.Config)

	t        testing.TB
	http     *httptest.Server
	provider http.Handler
	mu       sync.Mutex
	mode     Mode
	requests int
	messages []Message
	changed  chan struct{} // closed and replaced at each request and message
}

// Option changes how a Server starts.
type Option func(*httptest.Server)

// WithTLS serves HTTPS, with a self-signed certificate.
func WithTLS(s *httptest.Server) { s.StartTLS() }

func start(t testing.TB, pattern string, provider func(*Server, http.ResponseWriter, *http.Request), options []Option) *Server {
	s := &Server{t: t, changed: make(chan struct{})}
	mux := http.NewServeMux()
	mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) { provider(s, w, r) })

	s.provider = mux
	s.http = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var mode Mode
		s.change(func() { s.requests++; mode = s.mode })
		if mode == nil || !mode(w, r) {
			mux.ServeHTTP(w, r)
		}
	}))
	s.http.Config.ErrorLog = log.New(io.Discard, "", 0) // refused handshakes are expected
	for _, option := range options {
		option(s.http)
	}
	if s.http.URL == "" {
		s.http.Start()
	}
	s.URL = s.http.URL
	t.Cleanup(s.Close)
	return s
}

// Close stops the server: connections to it are refused from then on.
func (s *Server) Close() {
	_ = s.http.Listener.Close()
	s.http.CloseClientConnections()
	s.http.Close()
}

// Certificate gives the DER certificate of a server started WithTLS.
func (s *Server) Certificate() []byte {
	return s.http.Certificate().Raw
}

// Set changes how the next requests are answered.
func (s *Server) Set(mode Mode) {
	s.change(func() { s.mode = mode })
}

// Requests counts the requests so far, failed ones included.
func (s *Server) Requests() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.requests
}

// Messages lists what was accepted so far.
func (s *Server) Messages() []Message {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.messages)
}

// Wait blocks until n messages are accepted, and gives the nth.
func (s *Server) Wait(n int) Message {
	s.t.Helper()
	s.until("message", n, func() int { return len(s.messages) })
	return s.Messages()[n-1]
}

// WaitRequests blocks until n requests have come.
func (s *Server) WaitRequests(n int) {
	s.t.Helper()
	s.until("request", n, func() int { return s.requests })
}

func (s *Server) until(what string, n int, count func() int) {
	s.t.Helper()
	deadline := time.After(patience)
	for {
		s.mu.Lock()
		got, changed := count(), s.changed
		s.mu.Unlock()
		if got >= n {
			return
		}
		select {
		case <-changed:
		case <-deadline:
			s.t.Fatalf("%s %d never came: got %d", what, n, got)
		}
	}
}

func (s *Server) change(apply func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	apply()
	close(s.changed)
	s.changed = make(chan struct{})
}

// accept records m, under the ref that refFor makes from its serial number.
func (s *Server) accept(m Message, refFor func(serial int) string) (ref string) {
	if m.Code == "" {
		m.Code = codePattern.FindString(m.Text)
	}
	s.change(func() {
		if refFor != nil {
			m.Ref = refFor(len(s.messages) + 1)
		}
		s.messages = append(s.messages, m)
	})
	return m.Ref
}

func answer(w http.ResponseWriter, status int, body string) {
	w.WriteHeader(status)
	_, _ = io.WriteString(w, body)
}

// decode reads a JSON body strictly.
func decode[T any](r *http.Request) (body T, ok bool) {
	decoder := json.NewDecoder(r.Body)
	decoder.DisallowUnknownFields()
	ok = decoder.Decode(&body) == nil && strings.HasPrefix(r.Header.Get("Content-Type"), "application/json")
	return body, ok
}

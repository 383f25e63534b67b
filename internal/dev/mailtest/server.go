// Package mailtest runs a real SMTP server on loopback, with TLS and a login.
package mailtest

import (
	"crypto/tls"
	"io"
	"log"
	"net"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/emersion/go-smtp"

	"github.com/miftah-auth/miftah/internal/delivery/mail"
)

// The server's one account, and the sender in its Config.
const (
	Username = "mailer"
	Password = "hunter2-smtp"
	From     = "no-reply@example.com"
)

// Server accepts mail from a client that has logged in.
type Server struct {
	// Config holds the settings that reach this server.
	Config mail.Config

	t              testing.TB
	mechanism      string
	utf8           bool
	mu             sync.Mutex
	refusal        error
	contentRefusal error
	messages       []Message
	arrived        chan struct{} // closed and replaced at each message
}

// Option changes what a Server offers.
type Option func(*Server)

// Login offers one mechanism in place of PLAIN.
func Login(mechanism string) Option { return func(s *Server) { s.mechanism = mechanism } }

// UTF8 offers SMTPUTF8.
func UTF8(s *Server) { s.utf8 = true }

// Start runs a server that requires STARTTLS before the login.
func Start(t testing.TB) *Server {
	return StartWith(t, "starttls")
}

// StartWith runs a server for one value of MIFTAH_SMTP_TLS.
func StartWith(t testing.TB, security string, options ...Option) *Server {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	s := &Server{t: t, mechanism: "PLAIN", arrived: make(chan struct{}), Config: mail.Config{
		Host: "127.0.0.1", Port: listener.Addr().(*net.TCPAddr).Port,
		Username: Username, Password: Password, From: From, TLS: security,
	}}
	for _, option := range options {
		option(s)
	}

	server := smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) {
		return &session{server: s, conn: conn}, nil
	}))
	server.ErrorLog = log.New(io.Discard, "", 0) // refused handshakes are expected
	server.EnableSMTPUTF8 = s.utf8
	server.AllowInsecureAuth = security == "none"
	if security != "none" {
		server.TLSConfig, s.Config.Trust.CAFile = selfSigned(t)
	}
	if security == "tls" {
		listener = tls.NewListener(listener, server.TLSConfig)
	}

	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() {
		_ = server.Close()
		_ = listener.Close()
	})
	return s
}

// Refuse answers every recipient with an SMTP error, until Accept.
func (s *Server) Refuse(code int, text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.refusal = &smtp.SMTPError{Code: code, Message: text}
}

// RefuseContent answers every message with an SMTP error, after its DATA.
func (s *Server) RefuseContent(code int, text string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.contentRefusal = &smtp.SMTPError{Code: code, Message: text}
}

// Accept undoes Refuse.
func (s *Server) Accept() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.refusal = nil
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
	deadline := time.After(30 * time.Second)
	for {
		s.mu.Lock()
		messages, arrived := s.messages, s.arrived
		s.mu.Unlock()
		if len(messages) >= n {
			return messages[n-1]
		}
		select {
		case <-arrived:
		case <-deadline:
			s.t.Fatalf("email %d never came: got %d", n, len(messages))
		}
	}
}

func (s *Server) add(m Message) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.messages = append(s.messages, m)
	close(s.arrived)
	s.arrived = make(chan struct{})
}

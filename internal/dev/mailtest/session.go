package mailtest

import (
	"io"

	"github.com/emersion/go-smtp"
)

// session is one client's conversation, as go-smtp drives it.
type session struct {
	server   *Server
	conn     *smtp.Conn
	loggedIn bool
	message  Message
}

func (s *session) Mail(from string, _ *smtp.MailOptions) error {
	if !s.loggedIn {
		return smtp.ErrAuthRequired
	}
	s.message.From, s.message.Greeting = from, s.conn.Hostname()
	_, s.message.Encrypted = s.conn.TLSConnectionState()
	return nil
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	s.server.mu.Lock()
	defer s.server.mu.Unlock()
	if s.server.refusal == nil {
		s.message.To = append(s.message.To, to)
	}
	return s.server.refusal
}

func (s *session) Data(r io.Reader) error {
	if err := s.message.read(r); err != nil {
		return err
	}
	s.server.mu.Lock()
	refusal := s.server.contentRefusal
	s.server.mu.Unlock()
	if refusal == nil {
		s.server.add(s.message)
	}
	return refusal
}

func (s *session) Reset() { s.message = Message{} }

func (*session) Logout() error { return nil }

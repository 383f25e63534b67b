package mailtest

import (
	"fmt"
	"io"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
)

// session is one client's conversation, as go-smtp drives it.
type session struct {
	server   *Server
	conn     *smtp.Conn
	loggedIn bool
	message  Message
}

func (*session) AuthMechanisms() []string { return []string{sasl.Plain} }

func (s *session) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, username, password string) error {
		if s.loggedIn = username == Username && password == Password; !s.loggedIn {
			// Careless on purpose: the client must not repeat this.
			return &smtp.SMTPError{Code: 535, Message: fmt.Sprintf("%s is the wrong password", password)}
		}
		return nil
	}), nil
}

func (s *session) Mail(from string, _ *smtp.MailOptions) error {
	if !s.loggedIn {
		return smtp.ErrAuthRequired
	}
	s.message.From = from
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
	s.server.add(s.message)
	return nil
}

func (s *session) Reset() { s.message = Message{} }

func (*session) Logout() error { return nil }

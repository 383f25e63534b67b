package mailtest

import (
	"crypto/hmac"
	"crypto/md5"
	"fmt"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
)

// dialogue is a login in which the server asks its questions, and then judges the answers.
type dialogue struct {
	questions []string
	answers   []string
	judge     func(answers []string) error
	asked     int
}

func (d *dialogue) Next(response []byte) (challenge []byte, done bool, err error) {
	if d.asked > 0 {
		d.answers = append(d.answers, string(response))
	}
	if d.asked == len(d.questions) {
		return nil, true, d.judge(d.answers)
	}
	d.asked++
	return []byte(d.questions[d.asked-1]), false, nil
}

func (s *session) AuthMechanisms() []string { return []string{s.server.mechanism} }

func (s *session) Auth(mechanism string) (sasl.Server, error) {
	const nonce = "<1896.697170952@mail.example.com>"
	switch {
	case mechanism != s.server.mechanism:
		return nil, smtp.ErrAuthUnknownMechanism
	case mechanism == sasl.Login:
		return &dialogue{questions: []string{"Username:", "Password:"}, judge: func(a []string) error {
			return s.admit(a[0] == Username && a[1] == Password, a[1])
		}}, nil
	case mechanism == "CRAM-MD5":
		mac := hmac.New(md5.New, []byte(Password))
		mac.Write([]byte(nonce))
		return &dialogue{questions: []string{nonce}, judge: func(a []string) error {
			return s.admit(a[0] == fmt.Sprintf("%s %x", Username, mac.Sum(nil)), "that")
		}}, nil
	}
	return sasl.NewPlainServer(func(_, username, password string) error {
		return s.admit(username == Username && password == Password, password)
	}), nil
}

func (s *session) admit(right bool, password string) error {
	if s.loggedIn = right; !right {
		// Careless on purpose: the client must not repeat this.
		return &smtp.SMTPError{Code: 535, Message: password + " is the wrong password"}
	}
	return nil
}

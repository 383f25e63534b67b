package mail

import (
	"context"
	"crypto/tls"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"net/textproto"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/tools/mailer"
	gomail "github.com/wneessen/go-mail"
	"github.com/wneessen/go-mail/smtp"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
)

const timeout = 30 * time.Second

func (s *server) deliver(ctx context.Context, message *mailer.Message, secrets []string) error {
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, fmt.Errorf("no answer within %s", timeout))
	defer cancel()

	err := s.send(ctx, message)
	if err != nil && ctx.Err() != nil {
		err = context.Cause(ctx)
	}

	// A server may echo the password as it travelled, in base64.
	encode := base64.StdEncoding.EncodeToString
	return failure.Scrub(err, slices.Concat(secrets, []string{
		s.password, encode([]byte(s.password)), encode([]byte("\x00" + s.username + "\x00" + s.password)),
	})...)
}

func (s *server) send(ctx context.Context, message *mailer.Message) error {
	msg, err := s.build(message)
	if err != nil {
		return failure.Final(err)
	}
	client, err := gomail.NewClient(s.host, s.options(ctx)...)
	if err != nil {
		return err
	}
	session, err := client.DialToSMTPClientWithContext(ctx)
	if err != nil {
		return judge(err)
	}
	// A failed goodbye must not have an accepted message sent again.
	defer func() { _ = client.CloseWithSMTPClient(session) }()

	if offered, _ := session.Extension("SMTPUTF8"); !offered && needsUTF8(msg) {
		return failure.Final(errors.New("an address has non-ASCII letters before its @, and the server lacks SMTPUTF8"))
	}
	return judge(client.SendWithSMTPClient(session, msg))
}

func needsUTF8(msg *gomail.Msg) bool {
	from, _ := msg.GetSender(false) // a missing address fails the send itself
	to, _ := msg.GetRecipients()
	return !isASCII(from + strings.Join(to, ""))
}

// judge marks a 5xx reply as final, at whichever step it came: the server would say the same again.
func judge(err error) error {
	refusal, sending := errors.AsType[*gomail.SendError](err)
	reply, dialling := errors.AsType[*textproto.Error](err)
	if sending && refusal.ErrorCode() >= 500 || dialling && reply.Code >= 500 {
		return failure.Final(err)
	}
	return err
}

func (s *server) options(ctx context.Context) []gomail.Option {
	policy := gomail.NoTLS // also for implicit TLS, which dial sets up
	switch s.security {
	case startTLS:
		policy = gomail.TLSMandatory
	case offeredTLS:
		policy = gomail.TLSOpportunistic
	}

	options := []gomail.Option{
		gomail.WithTLSPolicy(policy),
		gomail.WithTLSConfig(s.tls),
		gomail.WithTimeout(timeout),
		gomail.WithHELO(s.helo),
		gomail.WithoutNoop(),
		gomail.WithoutRset(),
		gomail.WithDialContextFunc(func(context.Context, string, string) (net.Conn, error) { return s.dial(ctx) }),
	}
	if s.username != "" {
		options = append(options, gomail.WithSMTPAuthCustom(&login{server: s}))
	}
	return options
}

// dial ties the connection to ctx, which go-mail heeds only while dialling.
func (s *server) dial(ctx context.Context) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", net.JoinHostPort(s.host, strconv.Itoa(s.port)))
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })

	if s.security == implicitTLS {
		return tls.Client(conn, s.tls), nil
	}
	return conn, nil
}

// login picks a mechanism once the server has listed its own. go-mail's
// discovery never picks PLAIN or LOGIN without TLS, even when the operator
// asked for none.
type login struct {
	smtp.Auth
	server *server
}

func (l *login) Start(info *smtp.ServerInfo) (string, []byte, error) {
	s := l.server
	inClear := s.security == noTLS
	offers := func(mechanism string) bool { return slices.Contains(info.Auth, mechanism) }

	switch {
	case offers("LOGIN") && (s.mechanism == "LOGIN" || !offers("PLAIN")):
		l.Auth = smtp.LoginAuth(s.username, s.password, s.host, inClear)
	case offers("PLAIN"):
		l.Auth = smtp.PlainAuth("", s.username, s.password, s.host, inClear)
	case offers("CRAM-MD5"):
		l.Auth = smtp.CRAMMD5Auth(s.username, s.password)
	default:
		return "", nil, errors.New("the server offers none of PLAIN, LOGIN and CRAM-MD5")
	}
	return l.Auth.Start(info)
}

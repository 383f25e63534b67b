package mailtest

import (
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"mime/quotedprintable"
	"net/mail"
	"net/textproto"
	"regexp"
	"strings"
)

var codePattern = regexp.MustCompile(`\d{4,}`)

// Message is an email that the server accepted, decoded.
type Message struct {
	From      string // of the envelope, like To
	To        []string
	Greeting  string // the name in EHLO
	Encrypted bool
	Header    mail.Header

	Subject, Text, HTML string
	Code                string   // the text's first run of four or more digits
	Files               []string // the names of its attachments
}

func (m *Message) read(r io.Reader) error {
	parsed, err := mail.ReadMessage(r)
	if err != nil {
		return err
	}
	m.Header = parsed.Header
	if m.Subject, err = new(mime.WordDecoder).DecodeHeader(m.Header.Get("Subject")); err != nil {
		return err
	}
	err = m.readPart(textproto.MIMEHeader(m.Header), parsed.Body)
	m.Code = codePattern.FindString(m.Text)
	return err
}

func (m *Message) readPart(header textproto.MIMEHeader, body io.Reader) error {
	mediaType, params, err := mime.ParseMediaType(header.Get("Content-Type"))
	if err != nil {
		return err
	}
	if strings.HasPrefix(mediaType, "multipart/") {
		return m.readParts(multipart.NewReader(body, params["boundary"]))
	}

	if header.Get("Content-Transfer-Encoding") == "quoted-printable" {
		body = quotedprintable.NewReader(body)
	}
	raw, err := io.ReadAll(body)
	content := strings.TrimSpace(strings.ReplaceAll(string(raw), "\r\n", "\n"))

	switch {
	case params["name"] != "":
		m.Files = append(m.Files, params["name"])
	case mediaType == "text/html":
		m.HTML = content
	default:
		m.Text = content
	}
	return err
}

func (m *Message) readParts(parts *multipart.Reader) error {
	for {
		part, err := parts.NextRawPart()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if err := m.readPart(part.Header, part); err != nil {
			return err
		}
	}
}

package mail

import (
	"crypto/rand"
	"errors"
	netmail "net/mail"
	"regexp"
	"strings"

	"github.com/pocketbase/pocketbase/tools/mailer"
	gomail "github.com/wneessen/go-mail"
	"golang.org/x/net/html"
)

func (s *server) build(m *mailer.Message) (*gomail.Msg, error) {
	from := m.From
	if s.forceFrom || from.Address == "" {
		from = s.from
	}

	from, err := forTheWire(from)

	msg := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	errs := []error{err, msg.From(from.String())}
	for header, addresses := range map[gomail.AddrHeader][]netmail.Address{
		gomail.HeaderTo: m.To, gomail.HeaderCc: m.Cc, gomail.HeaderBcc: m.Bcc,
	} {
		var list []string
		for _, a := range addresses {
			a, err := forTheWire(a)
			list, errs = append(list, a.String()), append(errs, err)
		}
		if list != nil {
			errs = append(errs, msg.SetAddrHeader(header, list...))
		}
	}

	// go-mail's own id would give away the machine's name.
	_, domain := splitAddress(from.Address)
	msg.SetMessageIDWithValue(rand.Text() + "@" + domain)
	msg.Subject(m.Subject)
	for name, value := range m.Headers {
		if strings.EqualFold(name, string(gomail.HeaderMessageID)) {
			name = string(gomail.HeaderMessageID)
		}
		msg.SetGenHeader(gomail.Header(name), value)
	}

	msg.SetBodyString(gomail.TypeTextPlain, plainText(m))
	if m.HTML != "" {
		msg.AddAlternativeString(gomail.TypeTextHTML, m.HTML)
	}
	for name, content := range m.Attachments {
		errs = append(errs, msg.AttachReader(name, content))
	}
	for name, content := range m.InlineAttachments {
		errs = append(errs, msg.EmbedReader(name, content))
	}
	return msg, errors.Join(errs...)
}

var blankLines = regexp.MustCompile(`\s*\n\s*`)

// plainText gives the text part. PocketBase's own messages have only HTML, so
// theirs is made from it, with the links spelled out.
func plainText(m *mailer.Message) string {
	if m.Text != "" {
		return m.Text
	}
	page, err := html.Parse(strings.NewReader(m.HTML))
	if err != nil {
		return m.HTML
	}

	var text strings.Builder
	writeText(&text, page)
	return strings.TrimSpace(blankLines.ReplaceAllString(text.String(), "\n"))
}

func writeText(text *strings.Builder, n *html.Node) {
	if n.Type == html.TextNode {
		text.WriteString(n.Data)
		return
	}
	if n.Data == "head" || n.Data == "style" || n.Data == "script" {
		return
	}
	for child := range n.ChildNodes() {
		writeText(text, child)
	}

	switch n.Data {
	case "a":
		for _, attr := range n.Attr {
			if attr.Key == "href" {
				text.WriteString(" (" + attr.Val + ")")
			}
		}
	case "p", "br", "div", "li", "tr", "h1", "h2", "h3":
		text.WriteString("\n")
	}
}

package compose

import (
	"fmt"
	"html"
	"strings"
)

// Email is one email, as text and as HTML.
type Email struct {
	Subject, Text, HTML string
}

// Email gives the parts of an email. The HTML is made from the text, so no
// wording and no name can add markup.
func (c *Composer) Email(kind Kind, locale, code string) Email {
	locale = Locale(locale)
	w := c.texts[locale][kind]
	e := Email{Subject: c.fill(w.Subject, code), Text: c.fill(w.Body, code)}

	dir, align := "ltr", "left"
	if locale == arabic {
		dir, align = "rtl", "right"
	}

	// Webmail drops the html element's attributes, so the div repeats them.
	var page strings.Builder
	fmt.Fprintf(&page, `<!DOCTYPE html>
<html lang="%[1]s" dir="%[2]s">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width"></head>
<body>
<div lang="%[1]s" dir="%[2]s" style="max-width:32em;margin:auto;font:16px/1.7 Tahoma,Arial,sans-serif;text-align:%[3]s">
`, locale, dir, align)

	for paragraph := range strings.SplitSeq(e.Text, "\n\n") {
		open := "<p>"
		if kind.HasCode() && paragraph == code {
			open = `<p dir="ltr" style="font:bold 32px monospace;letter-spacing:4px;text-align:center">`
		}
		fmt.Fprintf(&page, "%s%s</p>\n", open, strings.ReplaceAll(html.EscapeString(paragraph), "\n", "<br>"))
	}

	e.HTML = page.String() + "</div>\n</body>\n</html>\n"
	return e
}

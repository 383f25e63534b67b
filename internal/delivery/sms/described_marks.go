package sms

import (
	"encoding/json"
	"fmt"
	"html"
	"net/url"
	"regexp"
	"strings"
	"unicode"
)

const (
	jsonType = "application/json"
	formType = "application/x-www-form-urlencoded"
)

var (
	markPattern = regexp.MustCompile(`\{[a-z_]+\}`)

	// rawInURL matches what an operator may type in a query, and HTTP forbids there.
	rawInURL = regexp.MustCompile(`[^!-~]+`)

	looksLikeJSON = regexp.MustCompile(`^\s*(\{\s*"|\[)`)
	looksLikeForm = regexp.MustCompile(`^[^\s=]+=`)

	jsonValue = regexp.MustCompile(`:\s*(?:"((?:[^"\\]|\\.)*)"|(\d+))`)
	xmlValue  = regexp.MustCompile(`>([^<]+)<|="([^"]*)"`)
	formValue = regexp.MustCompile(`=([^&]*)`)
)

// marks holds the value of each placeholder of a described request.
type marks map[string]string

func marksOf(m Message, token string) marks {
	return marks{
		"{to}": m.To, "{to_digits}": strings.TrimPrefix(m.To, "+"), "{text}": m.Text, "{code}": m.Code, "{id}": m.ID, "{token}": token,
	}
}

// fill makes one pass, so a placeholder inside a value stays text.
func (m marks) fill(template string, escape func(string) string) string {
	return markPattern.ReplaceAllStringFunc(template, func(mark string) string {
		if value, known := m[mark]; known {
			return escape(value)
		}
		return mark
	})
}

func (m marks) check(setting, template string) error {
	for _, mark := range markPattern.FindAllString(template, -1) {
		if _, known := m[mark]; !known {
			return fmt.Errorf("%s: %s is none of {to}, {to_digits}, {text}, {code}, {id} and {token}", setting, mark)
		}
	}
	return nil
}

// format is a kind of body.
type format struct {
	contentType string
	escape      func(string) string
	value       *regexp.Regexp // its groups are the values of the body's fields
}

// formatOf goes by the Content-Type or, without one, by how the body starts.
func formatOf(contentType, body string) format {
	is := func(word string, looksLikeIt bool) bool {
		return strings.Contains(strings.ToLower(contentType), word) || contentType == "" && looksLikeIt
	}
	switch {
	case is("json", looksLikeJSON.MatchString(body)):
		return format{jsonType, escapeJSON, jsonValue}
	case is("xml", strings.HasPrefix(strings.TrimSpace(body), "<")):
		return format{"application/xml; charset=utf-8", html.EscapeString, xmlValue}
	case is("urlencoded", looksLikeForm.MatchString(body)):
		return format{formType, escapeURL, formValue}
	}
	return format{"text/plain; charset=utf-8", func(s string) string { return s }, formValue}
}

func (f format) valuesIn(body string) (values []string) {
	for _, match := range f.value.FindAllStringSubmatch(body, -1) {
		value := strings.Join(match[1:], "")
		values = append(values, value)
		if plain, err := url.QueryUnescape(value); err == nil && plain != value {
			values = append(values, plain)
		}
	}
	return values
}

// escapeURL suits a path, a query and a form alike.
func escapeURL(s string) string { return strings.ReplaceAll(url.QueryEscape(s), "+", "%20") }

func escapeJSON(s string) string {
	quoted, _ := json.Marshal(s) // a string always encodes
	return string(quoted[1 : len(quoted)-1])
}

func escapeHeader(s string) string {
	return strings.Join(strings.FieldsFunc(s, unicode.IsControl), " ")
}

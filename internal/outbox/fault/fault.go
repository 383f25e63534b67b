// Package fault makes a provider's failure fit to store: it takes the secrets
// out, and remembers whether trying again could help.
package fault

import (
	"cmp"
	"encoding/json"
	"errors"
	"html"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const (
	mask     = "[redacted]"
	maxRunes = 300
)

var query = regexp.MustCompile(`\?[^\s"'<>]*=[^\s"'<>]*`)

type final struct{ error }

// Final marks a refusal of one message, such as a bad number. Asking the same
// provider again is of no use, and the provider itself is in good health.
func Final(err error) error {
	return final{err}
}

// IsFinal reports whether err was marked by Final.
func IsFinal(err error) bool {
	return errors.As(err, new(final))
}

// Scrub rewrites err through Text. The result wraps nothing, so that no
// caller can reach the original.
func Scrub(err error, secrets ...string) error {
	if err == nil {
		return nil
	}
	clean := errors.New(Text(err.Error(), secrets...))
	if IsFinal(err) {
		return Final(clean)
	}
	return clean
}

// Text gives s as one short line, without URL queries and without the secrets
// in any spelling that a provider is likely to echo.
func Text(s string, secrets ...string) string {
	s = strings.ToValidUTF8(s, "\uFFFD")
	if pattern := anyOf(secrets); pattern != nil {
		s = pattern.ReplaceAllLiteralString(s, mask)
	}
	s = query.ReplaceAllLiteralString(s, "?"+mask)
	s = strings.Join(strings.FieldsFunc(s, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r)
	}), " ")

	// Cutting comes last: half a secret would no longer be recognised.
	if runes := []rune(s); len(runes) > maxRunes {
		return string(runes[:maxRunes]) + "…"
	}
	return s
}

func anyOf(secrets []string) *regexp.Regexp {
	var all []string
	for _, secret := range secrets {
		if secret != "" {
			all = append(all, spellings(secret)...)
		}
	}
	if len(all) == 0 {
		return nil
	}

	// Longest first, or a secret that starts another would leave its tail.
	slices.SortFunc(all, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	for i, s := range all {
		all[i] = regexp.QuoteMeta(strings.ToValidUTF8(s, "\uFFFD"))
	}
	return regexp.MustCompile("(?i)" + strings.Join(all, "|"))
}

func spellings(secret string) []string {
	quoted, _ := json.Marshal(secret) // a string always encodes
	return []string{
		secret,
		url.QueryEscape(secret),
		strings.ReplaceAll(url.QueryEscape(secret), "+", "%20"),
		url.PathEscape(secret),
		html.EscapeString(secret),
		string(quoted[1 : len(quoted)-1]),
	}
}

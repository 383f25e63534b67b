// Package failure makes a provider's failure fit to store: it takes the secrets
// out, and remembers whether trying again could help.
package failure

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"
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

type postponed struct {
	error
	wait time.Duration
}

// Later marks a failure after which the provider wants to be left alone for a time.
func Later(err error, wait time.Duration) error {
	return postponed{err, wait}
}

// Wait gives the time that err was marked with by Later, or 0.
func Wait(err error) time.Duration {
	p, _ := errors.AsType[postponed](err)
	return p.wait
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
	if wait := Wait(err); wait > 0 {
		return Later(clean, wait)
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
		var pattern strings.Builder
		for _, r := range secret {
			pattern.WriteString(spellings(r))
		}
		if secret != "" {
			all = append(all, pattern.String())
		}
	}
	if len(all) == 0 {
		return nil
	}

	pattern := regexp.MustCompile("(?i)" + strings.Join(all, "|"))
	pattern.Longest() // or a secret that starts another would leave its tail
	return pattern
}

// spellings matches a character as it is, or escaped for a URL, HTML or JSON.
// It goes by the character since no two encoders escape the same ones.
func spellings(r rune) string {
	if r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
		return string(r)
	}

	var inURL, inJSON strings.Builder
	for _, b := range []byte(string(r)) {
		fmt.Fprintf(&inURL, "%%(?:25)?%02x", b)
	}
	for _, unit := range utf16.AppendRune(nil, r) {
		fmt.Fprintf(&inJSON, `\\u%04x`, unit)
	}
	forms := []string{
		`\\?` + regexp.QuoteMeta(string(r)), inURL.String(), inJSON.String(),
		fmt.Sprintf("&(?:#0*%d|#x0*%x|[a-z]+);", r, r),
	}
	if r == ' ' {
		forms = append(forms, `\+`)
	}
	return "(?:" + strings.Join(forms, "|") + ")"
}

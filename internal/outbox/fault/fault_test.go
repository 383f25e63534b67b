package fault_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/outbox/fault"
)

func TestTextHidesEverySpellingOfASecret(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		`bad a b&"/ here`:                    "bad [redacted] here",
		"a+b%26%22%2F a%20b%26%22%2f":        "[redacted] [redacted]",
		`a b&amp;&#34;/ a b\u0026\"/`:        "[redacted] [redacted]",
		"key, keyring":                       "[redacted], [redacted]",
		`Get "/send?Pass=x&To=y": EOF. Why?`: `Get "/send?[redacted]": EOF. Why?`,
		"one\r\n\x1btwo\xff":                 "one two\uFFFD",
		strings.Repeat("م", 298) + "keyring": strings.Repeat("م", 298) + "[r…",
	} {
		if got := fault.Text(text, `a b&"/`, "", "key", "keyring"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestScrubKeepsFinalityAndNotTheCause(t *testing.T) {
	t.Parallel()
	cause := errors.New("key")
	err := fault.Scrub(fmt.Errorf("send: %w", fault.Final(cause)), "key")
	if !fault.IsFinal(err) || errors.Is(err, cause) || err.Error() != "send: [redacted]" {
		t.Errorf("got %v", err)
	}
}

package failure_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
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
		if got := failure.Text(text, `a b&"/`, "", "key", "keyring"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTextHidesASecretHoweverAnEncoderEscapesIt(t *testing.T) {
	t.Parallel()
	const secret = `p/"&'!é😀`
	for encoder, echo := range map[string]string{
		"JSON, as PHP writes it":      `p\/\"&'!\u00e9\ud83d\ude00`,
		"JSON, as JavaScript does":    `p/\"&'!é😀`,
		"HTML, with decimal entities": `p/&quot;&amp;&#039;!&#233;&#128512;`,
		"HTML, with hex and names":    `p&#x2F;&quot;&amp;&#x27;!&eacute;&#x1F600;`,
		"a URL that leaves ! alone":   `p%2f%22%26%27!%c3%a9%f0%9f%98%80`,
		"a URL inside a URL":          `p%252F%2522%2526%2527%2521%25C3%25A9%25F0%259F%2598%2580`,
	} {
		if got := failure.Text("bad "+echo+" here", secret); got != "bad [redacted] here" {
			t.Errorf("%s: got %q", encoder, got)
		}
	}
}

func TestScrubKeepsFinalityAndNotTheCause(t *testing.T) {
	t.Parallel()
	cause := errors.New("key")
	err := failure.Scrub(fmt.Errorf("send: %w", failure.Final(cause)), "key")
	if !failure.IsFinal(err) || errors.Is(err, cause) || err.Error() != "send: [redacted]" {
		t.Errorf("got %v", err)
	}
}

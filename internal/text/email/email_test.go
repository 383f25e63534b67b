package email_test

import (
	"testing"

	"github.com/miftah-auth/miftah/internal/text/email"
)

func TestSpellingsOfOneAddress(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ typed, clean, key string }{
		{" Rana@Example.org ", "rana@example.org", "rana@example.org"},
		{"\u200fra\u200bna\u00ad@exam\u2060ple.org\u00a0", "rana@example.org", "rana@example.org"},
		{"rana١۲@example.org", "rana12@example.org", "rana12@example.org"},
		{"rene\u0301@example.org", "rené@example.org", "rené@example.org"},
		{"rana@Bu\u0308cher.example", "rana@bücher.example", "rana@xn--bcher-kva.example"},
	} {
		if clean, key := email.Clean(c.typed), email.Key(c.typed); clean != c.clean || key != c.key || !email.Valid(clean) {
			t.Errorf("%+q is %+q with the key %+q, want %+q and %+q", c.typed, clean, key, c.clean, c.key)
		}
	}
}

func TestOneKeyIsNotAlwaysOneMailbox(t *testing.T) {
	t.Parallel()
	for pair, same := range map[[2]string]bool{
		{"Rana@bücher.example", "rana@xn--bcher-kva.example"}: true,
		{"rené@example.org", "rene\u0301@example.org"}:        true,
		{"a1@example.org", "a١@example.org"}:                  false,
		{"kim@example.org", "\u212aim@example.org"}:           false,
	} {
		if email.Key(pair[0]) != email.Key(pair[1]) || email.SameMailbox(pair[0], pair[1]) != same {
			t.Errorf("%+q: want one key, and one mailbox %t", pair, same)
		}
	}
}

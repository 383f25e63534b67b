package compose_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode"
	"unicode/utf16"

	"github.com/miftah-auth/miftah/internal/delivery/compose"
)

const code, hash = "482913", "FA+9qCX9VSu"

func newComposer(t *testing.T, config compose.Config) *compose.Composer {
	t.Helper()
	c, err := compose.New(config)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func textsFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "texts.json")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func eachText(test func(kind compose.Kind, locale string)) {
	for _, kind := range compose.Kinds() {
		test(kind, "ar")
		test(kind, "en")
	}
}

func TestDefaultTextsFitOneSegment(t *testing.T) {
	t.Parallel()
	for _, config := range []compose.Config{
		{},
		{AppHash: hash, Domain: "example.com"},
		{AppHash: hash, Domain: "accounts.damascus-shops.com", AppName: "The Grand Bazaar of Damascus"},
		{AppHash: hash, Domain: "example.com", AppName: "سوق الحميدية"},
	} {
		c := newComposer(t, config)
		eachText(func(kind compose.Kind, locale string) {
			text := c.SMS(kind, locale, code)
			limit := 140
			if strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
				limit = 70
			}
			if n := len(utf16.Encode([]rune(text))); n > limit {
				t.Errorf("%q has %d characters, want at most %d", text, n, limit)
			}
			tail := "\n" + hash + "\n@" + config.Domain + " #" + code
			if strings.HasSuffix(text, tail) != (kind.HasCode() && config.Domain != "") {
				t.Errorf("%s ends wrongly: %q", kind, text)
			}
		})
		if warnings := c.Warnings(); warnings != nil {
			t.Errorf("%+v: %q", config, warnings)
		}
	}
}

func TestTheCodeIsTheOnlyLongNumber(t *testing.T) {
	t.Parallel()
	c, digits := newComposer(t, compose.Config{}), regexp.MustCompile(`\d{4,}`)
	eachText(func(kind compose.Kind, locale string) {
		want := ""
		if kind.HasCode() {
			want = code
		}
		email := c.Email(kind, locale, want)
		for _, text := range []string{c.SMS(kind, locale, want), email.Subject + email.Text, email.HTML} {
			isArabic := strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.Arabic, r) })
			if strings.Join(digits.FindAllString(text, -1), ",") != want || isArabic != (locale == "ar") || strings.Contains(text, "{") {
				t.Errorf("%s.%s: %q", locale, kind, text)
			}
		}
	})
}

func TestWordingCanBeReplaced(t *testing.T) {
	t.Parallel()
	c := newComposer(t, compose.Config{
		AppName: "Souq", SMSTextEN: "{code} opens {app}",
		TextsFile: textsFile(t, `{"en": {"reset": {"sms": "Reset: {code}", "subject": "Locked out of {app}?"}}}`),
	})
	for got, want := range map[string]string{
		c.SMS(compose.KindSignIn, "en-GB", code):       "482913 opens Souq",
		c.SMS(compose.KindReset, "en", code):           "Reset: 482913",
		c.SMS(compose.KindSignIn, "", code):            "Souq: رمز الدخول 482913",
		c.Email(compose.KindReset, "en", code).Subject: "Locked out of Souq?",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestALongTextIsWarnedAbout(t *testing.T) {
	t.Parallel()
	for _, tc := range []struct {
		config compose.Config
		warned bool
	}{
		{compose.Config{SMSTextAR: strings.Repeat("م", 64) + "{code}"}, false},
		{compose.Config{SMSTextAR: strings.Repeat("م", 65) + "{code}"}, true},
		{compose.Config{SMSTextEN: strings.Repeat("a", 154) + "{code}"}, false},
		{compose.Config{SMSTextEN: strings.Repeat("a", 153) + "€{code}"}, true},
		{compose.Config{SMSTextEN: strings.Repeat("a", 123) + "{code}", AppHash: hash}, true},
	} {
		if got := newComposer(t, tc.config).Warnings(); (got != nil) != tc.warned {
			t.Errorf("%+v: got %q", tc.config, got)
		}
	}
}

func TestEmailIsEscapedAndFollowsItsLanguage(t *testing.T) {
	t.Parallel()
	c := newComposer(t, compose.Config{AppName: `<b>A&B</b> {code}`})
	for locale, want := range map[string]string{"ar": `<div lang="ar" dir="rtl"`, "en": `<div lang="en" dir="ltr"`} {
		page := c.Email(compose.KindActivation, locale, code).HTML
		if !strings.Contains(page, want) || !strings.Contains(page, "&lt;b&gt;A&amp;B&lt;/b&gt; {code}") || strings.Contains(page, "<b>") {
			t.Errorf("%s: %s", locale, page)
		}
	}
}

func TestABadTextsFileNamesTheCause(t *testing.T) {
	t.Parallel()
	for content, want := range map[string]string{
		`{"en": `:                                       "unexpected EOF",
		`{"fr": {"reset": {"sms": "{code}"}}}`:          "fr.reset: want the language ar or en",
		`{"en": {"welcome": {"sms": "Hi"}}}`:            "en.welcome: want",
		`{"en": {"reset": {"title": "Hi"}}}`:            `unknown field "title"`,
		`{"en": {"reset": {"body": "Hi"}}}`:             "en.reset: the text must hold {code}",
		`{"en": {"reset": {"sms": "{code} {name}"}}}`:   "{name} has no value",
		`{"en": {"phone_replaced": {"sms": "{code}"}}}`: "{code} has no value",
	} {
		_, err := compose.New(compose.Config{TextsFile: textsFile(t, content)})
		if err == nil || !strings.HasPrefix(err.Error(), "MIFTAH_TEXTS_FILE: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", content, err, want)
		}
	}
}

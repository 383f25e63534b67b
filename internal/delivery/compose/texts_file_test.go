package compose_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/miftah-auth/miftah/internal/delivery/compose"
)

const arabicTexts = "{\r\n\"ar\": {\"sign_in\": {\"SMS\": \"رمز الدخول هو {code}، لا تعطه لأحد\"}}}\r\n"

func converted(t *testing.T, convert func(string) (string, error)) string {
	t.Helper()
	text, err := convert(arabicTexts)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestATextsFileIsReadInEveryFormOfUnicode(t *testing.T) {
	t.Parallel()
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		c := newComposer(t, compose.Config{TextsFile: textsFile(t, converted(t, e.NewEncoder().String))})
		if got := c.SMS(compose.KindSignIn, "ar", code); got != "رمز الدخول هو "+code+"، لا تعطه لأحد" {
			t.Errorf("%v: %q", e, got)
		}
	}
}

func TestATextsFileThatWouldBeMisreadNamesItsLine(t *testing.T) {
	t.Parallel()
	const reset = `"en": {"reset": {"sms": "{code}"}}`
	for content, want := range map[string]string{
		converted(t, charmap.Windows1256.NewEncoder().String): "line 2: it is not UTF-8, but in an encoding such as Windows-1256",
		converted(t, charmap.Windows1256.NewDecoder().String): "line 2: its letters were garbled",
		converted(t, charmap.ISO8859_1.NewDecoder().String):   "line 2: its letters were garbled",
		`{"ar": {"reset": {"sms": "??? ?????? {code}"}}}`:     "line 1: its letters were garbled",
		"{\n" + reset + "},\n\"ar\": {}\n}":                   `line 2: the JSON ends here, perhaps by a } too many, but text follows: "ar": {}`,
		"{\n" + reset + ",\n" + reset + "}":                   `line 3: "en" is given twice`,
		"{\n" + reset + ",\n}":                                "line 2: JSON has no comma before a }",
		"{\n// ours\n" + reset + "}":                          "line 2: JSON has no comments",
		"{\n“en”: {}}":                                        "line 2: JSON takes only straight double quotes",
		"{\"en\": {\"reset\": {\"sms\": \"a\n{code}\"}}}":     "line 1: a quote is not closed",
		"{\n\"en\": {\"reset\": \"{code}\"}}":                 "line 2: want the form",
		"":                                                    "holds no JSON",
	} {
		if _, err := compose.New(compose.Config{TextsFile: textsFile(t, content)}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
	}
	if _, err := compose.New(compose.Config{AppName: "\xe3\xca\xcc\xd1"}); err == nil || !strings.Contains(err.Error(), "MIFTAH_APP_NAME: it is not UTF-8") {
		t.Errorf("a name from the environment: %v", err)
	}
}

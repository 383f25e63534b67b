package i18n_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/miftah-auth/miftah/internal/text/i18n"
)

func own(english, arabic string) fstest.MapFS {
	return fstest.MapFS{"messages/en.json": {Data: []byte(english)}, "messages/ar.json": {Data: []byte(arabic)}}
}

func TestArabicIsChosenWhenItRanksAboveEnglish(t *testing.T) {
	t.Parallel()
	for want, headers := range map[i18n.Language][]string{
		i18n.Arabic: {"ar", "AR", "ar-SY", "ar_SY", "ar-SY,ar;q=0.9,en;q=0.8", "en;q=0.5, ar", "tr, ar;q=0.2", "ar-SY-u-nu-latn", "ar-001", "ar, *;q=0.5"},
		i18n.English: {
			"", "*", "en", "fr", "en-US,en;q=0.9,ar;q=0.8", "ar;q=0", "es-AR", "ar;q=much", "\xffar", strings.Repeat("ar,", 1000),
		},
	} {
		for _, header := range headers {
			if got := i18n.Preferred(header); got != want {
				t.Errorf("%q chose %s", header, got)
			}
		}
	}
}

func TestAnAPIsSentencesStandOverTheSharedOnes(t *testing.T) {
	t.Parallel()
	c, err := i18n.New(own(`{"error.not_found": "Gone.", "pin.min": "{{.Field}} < {{.Param}}"}`, `{"error.not_found": "ذهب.", "pin.min": "قصير"}`))
	if err != nil {
		t.Fatal(err)
	}
	args := i18n.Args{Field: `<b> & "{{.Param}}"`, Param: "4"}
	for want, got := range map[string]string{
		"Gone.":                  c.Text(i18n.English, args, "error.not_found"),
		"ذهب.":                   c.Text(i18n.Arabic, args, "error.not_found.unknown", "error.not_found"),
		"Unauthenticated.":       c.Text(i18n.English, args, "error.unauthenticated"),
		`<b> & "{{.Param}}" < 4`: c.Text(i18n.English, args, "pin.min", "rule.min"),
		"last":                   c.Text(i18n.English, args, "first", "last"),
		"full name":              c.FieldName(i18n.English, "full_name"),
		"الاسم الكامل":           c.FieldName(i18n.Arabic, "full_name"),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestASentenceInOnlyOneLanguageIsRefused(t *testing.T) {
	t.Parallel()
	for _, files := range []fstest.MapFS{own(`{"lonely": "Alone"}`, `{}`), own(`{}`, `{"lonely": "وحيد"}`)} {
		if _, err := i18n.New(files); err == nil || !strings.Contains(err.Error(), "lonely") {
			t.Errorf("got %v", err)
		}
	}
}

func TestEverySentenceOfEveryAPIRendersAndItsArabicIsArabic(t *testing.T) {
	t.Parallel()
	files, err := filepath.Glob("../../api/*/messages/ar.json")
	if err != nil || len(files) == 0 {
		t.Fatalf("no messages: %v", err)
	}
	arabic, args := regexp.MustCompile(`\p{Arabic}`), i18n.Args{Field: "حقل", Param: "8"}

	for _, file := range append(files, "messages/ar.json") {
		c, err := i18n.New(os.DirFS(filepath.Dir(filepath.Dir(file))))
		if err != nil {
			t.Fatal(err)
		}
		var sentences map[string]string
		if content, err := os.ReadFile(file); err != nil || json.Unmarshal(content, &sentences) != nil {
			t.Fatalf("%s cannot be read: %v", file, err)
		}
		for id := range sentences {
			inArabic, inEnglish := c.Text(i18n.Arabic, args, id), c.Text(i18n.English, args, id, "")
			if !arabic.MatchString(inArabic) || inEnglish == "" && !strings.HasPrefix(id, "field.") || strings.Contains(inArabic+inEnglish, "{{") {
				t.Errorf("%s, %s: %q and %q", file, id, inArabic, inEnglish)
			}
		}
	}
}

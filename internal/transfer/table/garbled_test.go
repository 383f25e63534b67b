package table_test

import (
	"testing"

	"github.com/miftah-auth/miftah/internal/transfer/table"
)

func TestGarbledTextIsToldFromNames(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"Ø³Ø§Ù…Ø±":  `…it is "سامر", saved as UTF-8 and read as Windows-1252`,
		"Ø±ÙŠÙ":     `…it is "ري", saved as UTF-8 and read as Windows-1252`,
		"JosÃ©":     `…it is "José", saved as UTF-8 and read as Windows-1252`,
		"ط³ط§ظ…ط±":  `…it is "سامر", saved as UTF-8 and read as Windows-1256`,
		"ÓÇãÑ":      `…it is "سامر", saved as Windows-1256 and read as Windows-1252`,
		"???? ????": "…could not store its letters…",
		"#NAME?":    "…a spreadsheet's error…",
		"":          "", "Sami": "", "José": "", "É": "", "Ümit Çağlar": "", "طارق": "", "حافظ طه": "", "ظ": "", "Иван": "", "★★★": "",
	} {
		if got := table.Garbled(text); !fits(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

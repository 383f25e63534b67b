package fold_test

import (
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/text/fold"
)

func folded(text string) string { return strings.Join(fold.Words(text), " ") }

func TestSpellingsOfANameFoldAlike(t *testing.T) {
	t.Parallel()
	for want, spellings := range map[string][]string{
		"احمد":       {"أحمد", "ا\u0654حمد", "أَحْمَدُ", "أحـــمد", "\u200fأح\u200dمد", "ﺃﺣﻤﺪ", "ٱحمد"},
		"امنه اسراء": {"آمنة إسراء"},
		"ليلي":       {"ليلى", "لیلی", "لَيْلَىٰ"},
		"مومن هاني":  {"مؤمن هانئ"},
		"كريم 12":    {"کریم ١۲"},
		"emile zoe":  {"Émile ZOË", "E\u0301mile\u00a0Zoe", "🌹 émile-zoé!"},
		"isik":       {"Işık", "IŞIK", "İşik"},
		"strasse":    {"Straße"},
		"ali o neil": {"ʿAlī O'Neil"},
		"":           {`"*" %_ \`, "\u064e", "\xff"},
	} {
		for _, spelling := range spellings {
			if got := folded(spelling); got != want {
				t.Errorf("%q folds to %q, want %q", spelling, got, want)
			}
			for end := range spelling {
				if got := folded(spelling[:end]); !strings.HasPrefix(want, got) {
					t.Errorf("the start %q folds to %q", spelling[:end], got)
				}
			}
		}
	}
}

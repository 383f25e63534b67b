package e2e_test

import (
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/caarlos0/env/v11"

	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const settingsPage = "docs/reference/settings.md"

// defaults gives every setting, without its prefix, and the default of its field.
func defaults(t *testing.T) map[string]string {
	t.Helper()
	fields, err := env.GetFieldParamsWithOptions(&config.Config{}, env.Options{Environment: map[string]string{}})
	testkit.Must(t, err)
	all := map[string]string{}
	for _, field := range fields {
		all[field.Key] = field.DefaultValue
	}
	return all
}

// settingRows gives the cells that follow each setting's name in the reference. A row may name several.
func settingRows(t *testing.T) map[string][]string {
	t.Helper()
	rows := map[string][]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| (`[A-Z][^|]*) \\|(.*)\\|$").FindAllStringSubmatch(readDoc(t, settingsPage), -1) {
		for _, name := range regexp.MustCompile(`[A-Z][A-Z0-9_]+`).FindAllString(row[1], -1) {
			if rows[name] != nil {
				t.Errorf("%s has two rows", name)
			}
			for cell := range strings.SplitSeq(row[2], "|") {
				rows[name] = append(rows[name], strings.TrimSpace(cell))
			}
		}
	}
	return rows
}

// literal is the value of a cell that is one piece of code, and empty for one in words.
func literal(cell string) string {
	if strings.Count(cell, "`") != 2 || cell[0] != '`' || cell[len(cell)-1] != '`' {
		return ""
	}
	return strings.Trim(cell, "`")
}

func TestEverySettingIsInTheManual(t *testing.T) {
	t.Parallel()
	rows, senders := settingRows(t), readDoc(t, "docs/guides/delivery.md")
	perProvider := regexp.MustCompile(`^.+(_CA_FILE|_PIN)$`)
	for name, value := range defaults(t) {
		withSenders := value == "" && regexp.MustCompile("(`|MIFTAH_)"+perProvider.ReplaceAllString(name, "…$1")+"[`=]").MatchString(senders)
		if rows[name] == nil && !withSenders {
			t.Errorf("%s has no row in %s", name, settingsPage)
		}
	}
}

func TestTheSettingsReferenceGivesTheCodesDefaults(t *testing.T) {
	t.Parallel()
	code := defaults(t)
	for name, cells := range settingRows(t) {
		if want, exists := code[name]; !exists {
			t.Errorf("%s has a row, and is no setting", name)
		} else if literal(cells[0]) != want {
			t.Errorf("%s: the reference says %s and its field %q. Say in words a default that is set elsewhere.", name, cells[0], want)
		}
	}
}

func TestTheReferencesStrictColumnIsWhatStrictSets(t *testing.T) {
	t.Parallel()
	var documented []string
	for name, cells := range settingRows(t) {
		if len(cells) == 3 && literal(cells[1]) != "" {
			documented = append(documented, "MIFTAH_"+name+"="+literal(cells[1]))
		}
	}
	want, err := config.Load([]string{"MIFTAH_STRICT=on"})
	testkit.Must(t, err)
	got, err := config.Load(documented)
	testkit.Must(t, err)
	if got.Strict = true; !reflect.DeepEqual(got, want) {
		t.Errorf("%v gives\n%+v\nand STRICT\n%+v", documented, got, want)
	}
}

func TestEverySettingThatTheManualNamesExists(t *testing.T) {
	t.Parallel()
	code := defaults(t)
	for _, page := range append(manualPages(t), ".env.example") {
		pattern := `MIFTAH_([A-Z0-9_]*[A-Z0-9])\b`
		if slices.Contains([]string{"docs/guides/delivery.md", settingsPage}, page) { // these leave the prefix out
			pattern = "(?:`|MIFTAH_)(?:MIFTAH_)?([A-Z][A-Z0-9]*_[A-Z0-9_]*[A-Z0-9])[`=]"
		}
		for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(readDoc(t, page), -1) {
			if _, exists := code[match[1]]; !exists && !strings.HasPrefix(match[1], "SMS_HTTP_") { // whose names are the operator's
				t.Errorf("%s: %s is no setting", page, match[1])
			}
		}
	}
}

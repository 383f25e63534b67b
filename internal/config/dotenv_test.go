package config_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/joho/godotenv"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/miftah-auth/miftah/internal/config"
)

func readDotEnv(content string) (map[string]string, error) {
	return config.ReadDotEnv([]byte(content), func(name string) bool { return name == "MIFTAH_SET" })
}

func utf16(text string) string {
	encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	return encoded
}

func TestDotEnvIsReadAsMeant(t *testing.T) {
	t.Parallel()
	for content, want := range map[string]string{
		"SHOP=Dukkan\nMIFTAH_X=$SHOP ${SHOP}s {$SHOP}":      "Dukkan Dukkans {Dukkan}",
		`MIFTAH_X='made$UP4you # \d'`:                       `made$UP4you # \d`,
		`MIFTAH_X=made\$UP4you$ and$more#1`:                 "made$UP4you$ and$more#1",
		`MIFTAH_X="say \"hi\"" # a remark`:                  `say "hi"`,
		"MIFTAH_X=\"two\r\nlines\\n\\\\\"":                  "two\nlines\n\\",
		"MIFTAH_X= # to come":                               "",
		"MIFTAH_X=5m # short # very":                        "5m",
		"# old Mac\rMIFTAH_X=a\r":                           "a",
		"\u200fMIFTAH_X\u200e\u00a0= \u200f'متجر'\u200f":    "متجر",
		"A=1\n\uFEFFMIFTAH_X=joined":                        "joined",
		utf16("MIFTAH_X=متجر\r\n"):                          "متجر",
		"# \xe3\xca\xcc\xd1\nOTHER=\xe3\xca\nMIFTAH_X=a":    "a",
		"[app]\nsource x.sh\nmy-key=$NO\nMIFTAH_X=a\nend":   "a",
		"OTHER=\"open\nMIFTAH_X=a\nLAST=\"closed\"":         "a",
		"ARGS=-e MIFTAH_X=b\nMIFTAH_X=a # MIFTAH_X=c":       "a",
		"MIFTAH_X=a\nREM MIFTAH_X=b\n; MIFTAH_X=c":          "a",
		"MIFTAH_SET=over$RULED\nMIFTAH_SET\nMIFTAH_X=still": "still",
	} {
		values, err := readDotEnv(content)
		if got, ok := values["MIFTAH_X"]; err != nil || !ok || got != want {
			t.Errorf("%q: got %q and %v, want %q", content, got, err, want)
		}
	}
}

func TestDotEnvThatWouldBeMisreadNamesTheLineAndNoValue(t *testing.T) {
	t.Parallel()
	for line, want := range map[string]string{
		"MIFTAH_X=hunter$2":                       "a $ in the value",
		`MIFTAH_X="hunter${TWO}"`:                 "a $ in the value",
		"MIFTAH_X=${SHOP:-hunter}":                "a $ in the value",
		"MIFTAH_X=$EATEN":                         "from line 2: a $ in the value",
		`MIFTAH_X="hunter\two"`:                   `a \ would be dropped`,
		"MIFTAH_X=hunter\xe3\xca\xcc\xd1":         "Windows-1256",
		"MIFTAH_X=hunter\uFFFD":                   "lost letters",
		utf16("MIFTAH_X=hunter\r\n"):              "mixed with another encoding",
		"MIFTAH_X hunter":                         "the = is missing",
		"MIFTAH_X hunter\nMIFTAH_Y=1":             "the = is missing",
		"set MIFTAH_X=hunter":                     "stands before the name",
		`$env:MIFTAH_X="hunter"`:                  "stands before the name",
		"  - MIFTAH_X=hunter":                     "stands before the name",
		"MIFTAH_APP NAME=hunter":                  "only letters, digits and _",
		"MIFTAH-APP-NAME=hunter":                  "only letters, digits and _",
		"miftah_app_name=hunter":                  "in capitals",
		"MIFTAH_X='hunter":                        "never closed",
		"MIFTAH_X=\"hunter\nMIFTAH_Y=\"\"\nZ=1\n": "never closed",
		"MIFTAH_X='hunter's'":                     "follows the closing quote",
		"OTHER=hunterMIFTAH_X=hunter":             "a line of its own",
		"MIFTAH_Y=hunter MIFTAH_X=hunter":         "a line of its own",
		"MIFTAH_X=“hunter”":                       "curly",
	} {
		_, err := readDotEnv("SHOP=Dukkan\r\nEATEN=hunter$2\r\n" + line)
		if err == nil || !strings.HasPrefix(err.Error(), ".env, line 3: MIFTAH") || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter") {
			t.Errorf("%q: got %v, want %q", line, err, want)
		}
	}
}

// Commit 48d348d read the file with godotenv.
func TestDotEnvKeepsTheMeaningThatGodotenvGivesIt(t *testing.T) {
	t.Parallel()
	pieces := rapid.SampledFrom([]string{"a", "Z9", " ", "متجر", "x#1", "=", ":", "$SHOP ", "${SHOP}", `\$X`, "$low", `\n`, `\+`, "{code}", ";", "/"})
	rapid.Check(t, func(t *rapid.T) {
		content := "SHOP=Dukkan\n"
		for _, name := range []string{"MIFTAH_X", "export OTHER", " MIFTAH_Y "} {
			quote := rapid.SampledFrom([]string{"", "'", `"`}).Draw(t, "quote")
			content += name + rapid.SampledFrom([]string{"=", "= ", ": "}).Draw(t, "sign") +
				quote + strings.Join(rapid.SliceOfN(pieces, 0, 5).Draw(t, "value"), "") + "." + quote +
				rapid.SampledFrom([]string{"\n", "\r\n", " # why\n", " #why\n\n"}).Draw(t, "end")
		}
		want, err := godotenv.Unmarshal(content)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := readDotEnv(content); err != nil || !maps.Equal(got, want) {
			t.Fatalf("%q: got %q and %v, want %q", content, got, err, want)
		}
	})
}

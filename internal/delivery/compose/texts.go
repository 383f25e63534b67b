package compose

import (
	"cmp"
	_ "embed" // for texts.json
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/miftah-auth/miftah/internal/text/textfile"
)

const (
	appMark  = "{app}"
	codeMark = "{code}"
)

//go:embed texts.json
var defaultTexts []byte

var markPattern = regexp.MustCompile(`\{\w*\}`)

type wording struct {
	SMS     string `json:"sms"`
	Subject string `json:"subject"`
	Body    string `json:"body"` // plain text; a blank line starts a paragraph
}

// catalogue holds the wording by language and kind.
type catalogue map[string]map[Kind]wording

func loadTexts(config Config) (catalogue, error) {
	texts, err := decode(defaultTexts)
	if err != nil {
		return nil, err
	}

	if err := textfile.CheckWords(config.AppName); err != nil {
		return nil, fmt.Errorf("MIFTAH_APP_NAME: %w", err)
	}
	for locale, sms := range map[string]string{arabic: config.SMSTextAR, english: config.SMSTextEN} {
		for _, kind := range Kinds() {
			if !kind.HasCode() {
				continue
			}
			if err := texts.replace(locale, kind, wording{SMS: sms}); err != nil {
				return nil, fmt.Errorf("MIFTAH_SMS_TEXT_%s: %w", strings.ToUpper(locale), err)
			}
		}
	}

	if config.TextsFile != "" {
		if err := texts.replaceFrom(config.TextsFile); err != nil {
			return nil, fmt.Errorf("MIFTAH_TEXTS_FILE: %w", err)
		}
	}
	return texts, nil
}

func (c catalogue) replaceFrom(path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	own, err := decode(data)
	if err != nil {
		return err
	}

	for locale, kinds := range own {
		for kind, w := range kinds {
			if err := c.replace(locale, kind, w); err != nil {
				return fmt.Errorf("%s.%s: %w", locale, kind, err)
			}
		}
	}
	return nil
}

// replace takes the parts of w that are given.
func (c catalogue) replace(locale string, kind Kind, w wording) error {
	old, ok := c[locale][kind]
	if !ok {
		return fmt.Errorf("want the language ar or en, and a kind among %v", Kinds())
	}
	w = wording{cmp.Or(w.SMS, old.SMS), cmp.Or(w.Subject, old.Subject), cmp.Or(w.Body, old.Body)}

	if err := textfile.CheckWords(w.SMS + "\n" + w.Subject + "\n" + w.Body); err != nil {
		return err
	}
	for _, mark := range markPattern.FindAllString(w.SMS+w.Subject+w.Body, -1) {
		if mark != appMark && (mark != codeMark || !kind.HasCode()) {
			return fmt.Errorf("%s has no value in this text", mark)
		}
	}
	if kind.HasCode() && (!strings.Contains(w.SMS, codeMark) || !strings.Contains(w.Body, codeMark)) {
		return errors.New("the text must hold " + codeMark)
	}
	c[locale][kind] = w
	return nil
}

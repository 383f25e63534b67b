// Package compose words the messages that Miftah sends, in Arabic and English.
package compose

import (
	"cmp"
	"errors"
	"regexp"
	"strings"
	"unicode"
)

const (
	arabic  = "ar"
	english = "en"
)

// Locale gives the language that serves a locale: English, or else Arabic.
func Locale(locale string) string {
	if strings.HasPrefix(strings.ToLower(locale), english) {
		return english
	}
	return arabic
}

// Config holds the settings that shape the texts.
type Config struct {
	AppName   string `env:"APP_NAME"`
	AppHash   string `env:"SMS_APP_HASH"` // for Android's SMS Retriever
	Domain    string `env:"SMS_DOMAIN"`   // for the "@domain #code" line
	SMSTextAR string `env:"SMS_TEXT_AR"`  // one SMS text for every code
	SMSTextEN string `env:"SMS_TEXT_EN"`
	TextsFile string `env:"TEXTS_FILE"` // any text, in the form of texts.json
}

var (
	hashPattern   = regexp.MustCompile(`^[A-Za-z0-9+/]{11}$`)
	domainPattern = regexp.MustCompile(`^[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*$`)
)

// Composer writes messages.
type Composer struct {
	config Config
	texts  catalogue
}

// New checks the settings. Its errors name the variable at fault.
func New(config Config) (*Composer, error) {
	config.AppName = cmp.Or(strings.TrimSpace(config.AppName), "Miftah")
	switch {
	case strings.ContainsFunc(config.AppName, unicode.IsControl):
		return nil, errors.New("MIFTAH_APP_NAME: want one line of text")
	case config.AppHash != "" && !hashPattern.MatchString(config.AppHash):
		return nil, errors.New("MIFTAH_SMS_APP_HASH: want the 11 characters of an Android app hash")
	case config.Domain != "" && !domainPattern.MatchString(config.Domain):
		return nil, errors.New("MIFTAH_SMS_DOMAIN: want a host name alone, such as example.com")
	}

	texts, err := loadTexts(config)
	if err != nil {
		return nil, err
	}
	return &Composer{config, texts}, nil
}

func (c *Composer) fill(text, code string) string {
	return strings.NewReplacer(appMark, c.config.AppName, codeMark, code).Replace(text)
}

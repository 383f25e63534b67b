// Package i18n words replies in English and Arabic.
package i18n

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/nicksnyder/go-i18n/v2/i18n"
	"golang.org/x/text/language"
)

// Language is "en" or "ar".
type Language string

// The languages.
const (
	English Language = "en"
	Arabic  Language = "ar"
)

//go:embed messages
var shared embed.FS

var readShared = sync.OnceValues(func() ([]*i18n.MessageFile, error) { return read(shared) })

func read(folder fs.FS) (files []*i18n.MessageFile, err error) {
	for _, path := range []string{"messages/en.json", "messages/ar.json"} {
		content, err := fs.ReadFile(folder, path)
		if err != nil {
			return nil, err
		}
		file, err := i18n.ParseMessageFileBytes(content, path, nil)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	return files, nil
}

// Args fill a sentence's blanks.
type Args struct {
	Field string
	Param string
}

type key struct {
	language Language
	id       string
}

// Catalog is one API's sentences, over those that all APIs share.
type Catalog struct {
	localizers map[Language]*i18n.Localizer
	texts      map[key]string
}

// New reads messages/en.json and messages/ar.json from own. Each sentence must be in both.
func New(own fs.FS) (*Catalog, error) {
	bundle := i18n.NewBundle(language.English)
	c := &Catalog{localizers: map[Language]*i18n.Localizer{}, texts: map[key]string{}}
	sharedFiles, sharedErr := readShared()
	ownFiles, ownErr := read(own)
	if err := errors.Join(sharedErr, ownErr); err != nil {
		return nil, err
	}
	for _, file := range slices.Concat(sharedFiles, ownFiles) {
		lang := Language(file.Tag.String())
		for _, m := range file.Messages {
			c.texts[key{lang, m.ID}] = m.Other
		}
		if err := bundle.AddMessages(file.Tag, file.Messages...); err != nil {
			return nil, err
		}
		c.localizers[lang] = i18n.NewLocalizer(bundle, string(lang))
	}

	for k := range c.texts {
		if !strings.HasPrefix(k.id, "field.") && (!c.Has(English, k.id) || !c.Has(Arabic, k.id)) {
			return nil, fmt.Errorf("the sentence %q is missing in one language", k.id)
		}
	}
	return c, nil
}

// Has reports whether there is a sentence with this id.
func (c *Catalog) Has(lang Language, id string) bool {
	_, ok := c.texts[key{lang, id}]
	return ok
}

// Text gives the first of the ids that has a sentence, or else the last id itself.
func (c *Catalog) Text(lang Language, args Args, ids ...string) string {
	for _, id := range ids {
		text, ok := c.texts[key{lang, id}]
		if !ok {
			continue
		}
		if !strings.Contains(text, "{{") {
			return text
		}
		if text, err := c.localizers[lang].Localize(&i18n.LocalizeConfig{MessageID: id, TemplateData: args}); err == nil {
			return text
		}
	}
	return ids[len(ids)-1]
}

// FieldName is how a sentence calls an input: Laravel's way, unless it has a name of its own.
func (c *Catalog) FieldName(lang Language, field string) string {
	if name, ok := c.texts[key{lang, "field." + field}]; ok {
		return name
	}
	return strings.ReplaceAll(field, "_", " ")
}

// LanguageOf gives the language of a tag such as ar-SY or en_US.UTF-8, in lower case.
func LanguageOf(tag string) string {
	tag = strings.ToLower(tag)
	if end := strings.IndexAny(tag, "-_"); end > 0 {
		return tag[:end]
	}
	return tag
}

// Preferred picks Arabic if an Accept-Language header ranks it above English.
// Each entry is read alone, so that a malformed one loses only itself.
func Preferred(acceptLanguage string) Language {
	best, bestWeight := English, float32(0)
	if len(acceptLanguage) > 1024 || !strings.Contains(strings.ToLower(acceptLanguage), "ar") {
		return best
	}
	for entry := range strings.SplitSeq(acceptLanguage, ",") {
		tag, weight, _ := strings.Cut(entry, ";")
		if weight != "" {
			weight = ";" + weight
		}
		tags, weights, _ := language.ParseAcceptLanguage(LanguageOf(strings.TrimSpace(tag)) + weight)
		if len(tags) == 0 || weights[0] <= bestWeight {
			continue
		}
		if base, _ := tags[0].Base(); Language(base.String()) == Arabic || Language(base.String()) == English {
			best, bestWeight = Language(base.String()), weights[0]
		}
	}
	return best
}

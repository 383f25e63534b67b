package overview

import (
	"strings"

	"github.com/miftah-auth/miftah/internal/text/i18n"
)

// words speaks the caller's language.
type words struct {
	catalog  *i18n.Catalog
	language i18n.Language
}

// say gives a sentence. The first value fills its {{.Param}}, and the second its {{.Field}}.
func (w words) say(id string, values ...string) string {
	var args [2]string
	for i, value := range values {
		if w.language == i18n.Arabic { // isolated, or a phone's plus would move to its other end
			value = "\u2068" + value + "\u2069"
		}
		args[i] = value
	}
	return w.catalog.Text(w.language, i18n.Args{Param: args[0], Field: args[1]}, id)
}

func (w words) knows(id string) bool { return w.catalog.Has(w.language, id) }

// name words a stored value of a group. One that it has no word for stays as it is.
func (w words) name(group, value string) string {
	if id := group + "." + strings.ReplaceAll(value, " ", "_"); w.knows(id) {
		return w.say(id)
	}
	return value
}

// tone says how something went, for its colour.
type tone string

const (
	good    tone = "good"
	neutral tone = "neutral"
	warning tone = "warning"
	bad     tone = "bad"
)

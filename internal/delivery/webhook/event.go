package webhook

import (
	"fmt"
	"slices"
	"strings"
)

// Type names an event. Receivers switch on these names, so they never change.
type Type string

// The types.
const (
	UserCreated    Type = "user.created"
	UserActivated  Type = "user.activated"
	UserUpdated    Type = "user.updated"
	UserBanned     Type = "user.banned"
	UserUnbanned   Type = "user.unbanned"
	UserDeleted    Type = "user.deleted"
	UserRestored   Type = "user.restored"
	UserPurged     Type = "user.purged"
	SessionCreated Type = "session.created"
	SessionEnded   Type = "session.ended"
)

// Types lists them all.
func Types() []Type {
	return []Type{
		UserCreated, UserActivated, UserUpdated, UserBanned, UserUnbanned, UserDeleted, UserRestored, UserPurged,
		SessionCreated, SessionEnded,
	}
}

// pick reads a list of types, in which user.* stands for a family. An empty list picks all.
func pick(list string) ([]Type, error) {
	var picked []Type
	for _, name := range split(strings.ToLower(list)) {
		family, wild := strings.CutSuffix(name, "*")
		matches := slices.DeleteFunc(Types(), func(t Type) bool {
			return string(t) != name && (!wild || !strings.HasPrefix(string(t), family))
		})
		if len(matches) == 0 {
			return nil, fmt.Errorf("%sEVENTS: %q is not one of %s", prefix, name, Types())
		}
		picked = append(picked, matches...)
	}
	if len(picked) == 0 {
		return Types(), nil
	}
	return picked, nil
}

func split(list string) []string { return strings.Fields(strings.ReplaceAll(list, ",", " ")) }

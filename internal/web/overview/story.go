package overview

import (
	"errors"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/email"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

const (
	longestQuery = 320
	mostAccounts = 5
)

// story is all that is known of a phone or an address, whether or not it has an account.
type story struct {
	Now      time.Time `json:"now"`
	Subject  string    `json:"subject"`
	Operator string    `json:"operator,omitzero"`
	Findings []finding `json:"findings"`
	Accounts []account `json:"accounts"`
	Messages []message `json:"messages"`
	Trail    []event   `json:"trail"`
}

func (o *overview) story(query url.Values, w words) (*story, error) {
	app := o.codes.App
	subject, users, err := identify(app, strings.TrimSpace(query.Get("q")))
	if err != nil {
		return nil, err
	}
	s := &story{Now: o.codes.Now().UTC(), Subject: subject.Value}
	if subject.Field == user.FieldPhone {
		s.Operator = phone.Operator(subject.Value)
	}

	recipients := []string{subject.Value}
	for _, u := range users {
		a, err := o.account(u, w)
		if err != nil {
			return nil, err
		}
		s.Accounts = append(s.Accounts, a)
		recipients = append(recipients, u.Phone, u.Email, u.ID) // the code may have been asked for by the other one
	}
	slices.Sort(recipients)
	if s.Messages, err = messagesTo(app, slices.Compact(recipients), users, w); err != nil {
		return nil, err
	}
	if s.Trail, err = trailOf(app, subject.Value, users, s.Now, w); err != nil {
		return nil, err
	}
	s.Findings, err = o.findings(subject, users, s, w)
	return s, err
}

// identify reads what was typed, and finds its accounts: the live ones first, and deleted ones too.
// For a username or an account's id, the subject is the phone or the email of that account.
func identify(app core.App, typed string) (subject user.Identifier, users []*user.User, err error) {
	if typed == "" || len(typed) > longestQuery {
		return subject, nil, badInput("refusal.query")
	}
	find := func(where string, args ...any) ([]*user.User, error) {
		return user.Select(app, "WHERE "+where+" ORDER BY deleted_at != '', +status = 'pending', +created DESC LIMIT ?", append(args, mostAccounts)...)
	}

	readings := user.EmailOrPhones(typed)
	for _, id := range readings {
		if id.Field == user.FieldEmail {
			key := email.Key(id.Value)
			users, err = find("(email IN (?, ?) OR _email_key = ? AND _email_key != '')", id.Value, key, key)
		} else if id.Value != "" {
			users, err = find("phone = ?", id.Value)
		}
		if err != nil || len(users) > 0 {
			return storedOn(users, id.Field), users, err
		}
	}

	if id, notID := uuid.Parse(typed); notID == nil {
		users, err = find("id = ?", id.String())
	} else {
		users, err = find("username = ? COLLATE NOCASE", typed)
	}
	if err != nil || len(users) > 0 {
		return storedOn(users, user.FieldPhone, user.FieldEmail, user.FieldUsername), users, err
	}

	if i := slices.IndexFunc(readings, canGetCodes); i >= 0 {
		return readings[i].Clean(), nil, nil
	}
	if _, err := phone.Parse(typed, ""); errors.Is(err, phone.ErrNotMobile) {
		return user.Phone(phone.Loose(typed)), nil, nil
	}
	return subject, nil, badInput("refusal.query")
}

// storedOn gives the first of some fields that the first account has.
func storedOn(users []*user.User, fields ...user.Field) user.Identifier {
	for _, field := range fields {
		if len(users) > 0 && users[0].Value(field) != "" {
			return user.Identifier{Field: field, Value: users[0].Value(field)}
		}
	}
	return user.Identifier{Field: user.FieldUsername}
}

func canGetCodes(id user.Identifier) bool {
	if id.Field == user.FieldEmail {
		return email.Valid(id.Clean().Value)
	}
	return phone.Textable(id.Value)
}

// Package dossier gathers what we hold on one person, for them to download. It
// holds no secret, and nothing about anybody else.
package dossier

import (
	"encoding/json/jsontext"
	"encoding/json/v2"
	"errors"
	"time"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/types"

	"github.com/miftah-auth/miftah/internal/auth/factor"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Dossier is the download.
type Dossier struct {
	ExportedAt Time `json:"exported_at"`

	Account  Fields   `json:"account"`
	Profiles []Fields `json:"profiles"`

	HasPassword       bool      `json:"has_password"`
	TOTP              bool      `json:"totp"`
	RecoveryCodesLeft int       `json:"recovery_codes_left"`
	Passkeys          []Passkey `json:"passkeys"`
	Links             []Link    `json:"links"`
	Undo              []Undo    `json:"undo"`

	Sessions []Session `json:"sessions"`
	Devices  []Device  `json:"devices"`
	Uploads  []Upload  `json:"uploads"`
	Messages []Message `json:"messages"`
	Events   []Event   `json:"events"`
}

// Fields is a record's fields that are not hidden, with those that a developer has added.
type Fields map[string]any

// MarshalJSON writes the fields in the order of their names, since people read the file.
func (f Fields) MarshalJSON() ([]byte, error) {
	return json.Marshal(map[string]any(f), json.Deterministic(true), jsontext.AllowInvalidUTF8(true))
}

// Time is written as the APIs write one, and as null for never.
type Time time.Time

// Scan reads a stored time.
func (t *Time) Scan(value any) error { return (*store.Time)(t).Scan(value) }

// MarshalJSON writes the time.
func (t Time) MarshalJSON() ([]byte, error) {
	if time.Time(t).IsZero() {
		return []byte("null"), nil
	}
	return json.Marshal(time.Time(t).UTC().Format("2006-01-02T15:04:05.000000Z"))
}

// Of gathers an account's dossier.
func Of(app core.App, u *user.User, now time.Time) (*Dossier, error) {
	has, err := factor.Of(app, u.ID)
	if err != nil {
		return nil, err
	}
	d := &Dossier{ExportedAt: Time(now), HasPassword: u.HasPassword(), TOTP: has.TOTP, RecoveryCodesLeft: has.RecoveryCodesLeft}
	read := func(into any, query string) error {
		return app.ConcurrentDB().NewQuery(query).Bind(dbx.Params{"user": u.ID}).All(into)
	}
	return d, errors.Join(
		d.readRecords(app, u),
		read(&d.Passkeys, passkeys), read(&d.Links, links), read(&d.Undo, undo), read(&d.Sessions, sessions),
		read(&d.Devices, devices), read(&d.Uploads, uploads), read(&d.Messages, messages), read(&d.Events, events),
	)
}

func (d *Dossier) readRecords(app core.App, u *user.User) error {
	account, err := app.FindRecordById(user.Collection, u.ID)
	if err != nil {
		return err
	}
	d.Account = fieldsOf(account)
	for _, role := range []user.Role{user.RoleCustomer, user.RoleProvider} { // one from an earlier role may remain
		collection, _ := user.ProfileOf(role)
		profiles, err := app.FindAllRecords(collection, dbx.HashExp{"user": u.ID})
		if err != nil {
			return err
		}
		for _, profile := range profiles {
			d.Profiles = append(d.Profiles, fieldsOf(profile))
		}
	}
	return nil
}

// fieldsOf gives what PocketBase would show the record's owner.
func fieldsOf(record *core.Record) Fields {
	fields := record.IgnoreEmailVisibility(true).PublicExport()
	delete(fields, core.FieldNameCollectionId)
	delete(fields, core.FieldNameCollectionName)
	for name, value := range fields {
		if date, ok := value.(types.DateTime); ok {
			fields[name] = Time(date.Time())
		}
	}
	return fields
}

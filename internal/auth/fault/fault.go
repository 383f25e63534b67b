// Package fault is the catalogue of what can go wrong in a request. A fault
// has a stable code and no wording: each API picks its status and sentence.
package fault

import (
	"errors"
	"slices"
	"strings"
	"time"
)

// Code names a fault. Clients read it from the X-Error-Code header, so a code
// never changes. A Code is an error itself, for faults that need no detail.
type Code string

// The catalogue.
const (
	MalformedBody    Code = "malformed_body"
	BodyTooLarge     Code = "body_too_large"
	NotFound         Code = "not_found"
	MethodNotAllowed Code = "method_not_allowed"

	Validation       Code = "validation_failed"
	AlreadyTaken     Code = "already_taken"
	PhoneUnreachable Code = "phone_unreachable"
	CodeInvalid      Code = "code_invalid"

	Unauthenticated    Code = "unauthenticated"
	TokenExpired       Code = "token_expired"
	InvalidCredentials Code = "invalid_credentials"
	Forbidden          Code = "forbidden"
	AccountPending     Code = "account_pending"
	AccountDisabled    Code = "account_disabled"
	AccountBanned      Code = "account_banned"
	LastSuperAdmin     Code = "last_super_admin"
	MFARequired        Code = "mfa_required"
	ReauthRequired     Code = "reauth_required"
	ChallengeRequired  Code = "challenge_required"
	Rejected           Code = "rejected"

	RateLimited   Code = "rate_limited"
	TooManyLogins Code = "too_many_logins"
	CodeCooldown  Code = "code_cooldown"
	TooManyCodes  Code = "too_many_codes"

	Internal            Code = "internal_error"
	ProfileFailed       Code = "profile_failed"
	ServerBusy          Code = "server_busy"
	StorageUnavailable  Code = "storage_unavailable"
	ProviderUnavailable Code = "provider_unavailable"
)

func (c Code) Error() string { return string(c) }

// ReasonEnrol marks an MFARequired for an account that must first get a factor.
const ReasonEnrol = "enrol"

// ReasonNoPrimary marks a StorageUnavailable from a node that cannot reach its cluster's primary.
const ReasonNoPrimary = "no_primary"

// RuleTaken is the rule that a value breaks when another account holds it.
const RuleTaken = "taken"

// Field is one rule that one input broke.
type Field struct {
	Name  string
	Rule  string
	Param string // what the rule's sentence needs, such as a length
}

// Error is a fault with its details.
type Error struct {
	Code       Code
	Reason     string // picks a more exact sentence than the code's own
	Fields     []Field
	RetryAfter time.Duration

	// MFAToken goes with MFARequired, at a sign-in.
	MFAToken string

	// Message and Status are a developer's own, from a hook.
	Message string
	Status  int

	// Cause goes to the log, never to the client.
	Cause error
}

func (e *Error) Error() string {
	parts := []string{string(e.Code)}
	for _, f := range e.Fields {
		parts = append(parts, f.Name+" "+f.Rule)
	}
	parts = append(parts, e.Reason, e.Message)
	if e.Cause != nil {
		parts = append(parts, e.Cause.Error())
	}
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), ": ")
}

// Is lets errors.Is match an Error with its Code.
func (e *Error) Is(target error) bool { return target == e.Code }

// Unwrap gives the cause.
func (e *Error) Unwrap() error { return e.Cause }

// Invalid reports broken rules.
func Invalid(fields ...Field) *Error {
	if slices.ContainsFunc(fields, func(f Field) bool { return f.Rule != RuleTaken }) {
		return &Error{Code: Validation, Fields: fields}
	}
	return &Error{Code: AlreadyTaken, Fields: fields}
}

// Broke reports one broken rule.
func Broke(field, rule string) *Error {
	return Invalid(Field{Name: field, Rule: rule})
}

// Wait reports a fault that passes by itself.
func Wait(code Code, retryAfter time.Duration) *Error {
	return &Error{Code: code, RetryAfter: retryAfter}
}

// As finds the fault in err, or returns nil if err is something else.
func As(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	if code, ok := errors.AsType[Code](err); ok {
		return &Error{Code: code}
	}
	return nil
}

// Rename gives a fault's field the name that the client knows it by.
func Rename(err error, from, to string) error {
	found := As(err)
	if found == nil {
		return err
	}
	renamed := *found
	renamed.Fields = slices.Clone(found.Fields)
	for i := range renamed.Fields {
		if renamed.Fields[i].Name == from {
			renamed.Fields[i].Name = to
		}
	}
	return &renamed
}

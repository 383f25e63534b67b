package api

import (
	"cmp"
	"context"
	"errors"
	"log"
	"log/slog"
	"maps"
	"net/http"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"time"

	validation "github.com/pocketbase/ozzo-validation/v4"
	"github.com/pocketbase/pocketbase/tools/router"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/i18n"
)

// statusClientGone is nginx's number for a request that nobody waits for.
const statusClientGone = 499

// Failure is a fault in the caller's language, ready for an envelope.
type Failure struct {
	Code    fault.Code
	Status  int
	Message string
	Errors  FieldErrors

	// Demand is nil unless a sign-in is to go on.
	Demand *Demand
}

// Demand is what a client needs for a second step.
type Demand struct {
	Token string `json:"mfa_token"`
	Enrol bool   `json:"mfa_enrol"` // the account has no factor yet, and the token is a bearer for getting one
}

// Status is a fault's HTTP status, unless an API says otherwise.
func Status(f *fault.Error) int {
	if f.Status >= http.StatusBadRequest && f.Status < 600 {
		return f.Status
	}
	switch f.Code {
	case fault.MalformedBody:
		return http.StatusBadRequest
	case fault.Unauthenticated, fault.TokenExpired, fault.InvalidCredentials:
		return http.StatusUnauthorized
	case fault.Forbidden, fault.AccountPending, fault.AccountDisabled, fault.AccountBanned, fault.Rejected,
		fault.ChallengeRequired, fault.MFARequired, fault.ReauthRequired:
		return http.StatusForbidden
	case fault.NotFound:
		return http.StatusNotFound
	case fault.MethodNotAllowed:
		return http.StatusMethodNotAllowed
	case fault.LastSuperAdmin:
		return http.StatusConflict
	case fault.BodyTooLarge:
		return http.StatusRequestEntityTooLarge
	case fault.Validation, fault.AlreadyTaken, fault.PhoneUnreachable, fault.CodeInvalid:
		return http.StatusUnprocessableEntity
	case fault.RateLimited, fault.TooManyLogins, fault.CodeCooldown, fault.TooManyCodes:
		return http.StatusTooManyRequests
	case fault.ServerBusy, fault.StorageUnavailable, fault.ProviderUnavailable:
		return http.StatusServiceUnavailable
	default:
		return http.StatusInternalServerError
	}
}

// FaultOf gives any error its place in the catalogue.
func FaultOf(err error) *fault.Error {
	if store.IsUnavailable(err) {
		return &fault.Error{Code: fault.StorageUnavailable, RetryAfter: 30 * time.Second}
	}
	if f := fault.As(err); f != nil {
		return f
	}
	if apiErr, ok := errors.AsType[*router.ApiError](err); ok { // from a hook, or PocketBase's rate limits
		if apiErr.Status == http.StatusTooManyRequests {
			return &fault.Error{Code: fault.RateLimited, Message: apiErr.Message, RetryAfter: time.Minute}
		}
		return &fault.Error{Code: fault.Rejected, Message: apiErr.Message, Status: apiErr.Status}
	}
	if fields, ok := errors.AsType[validation.Errors](err); ok { // a rule that a developer put on a field
		f := &fault.Error{Code: fault.Validation}
		for _, name := range slices.Sorted(maps.Keys(fields)) {
			if broken, ok := errors.AsType[validation.Error](fields[name]); ok {
				f.Fields = append(f.Fields, fault.Field{Name: name, Rule: "other", Param: broken.Error()})
			}
		}
		if len(f.Fields) > 0 {
			return f
		}
	}
	return &fault.Error{Code: fault.Internal}
}

// Describe words a fault, and sets the headers that go with it.
func Describe(f *fault.Error, catalog *i18n.Catalog, lang i18n.Language, header http.Header) Failure {
	seconds := strconv.FormatInt(int64(max((f.RetryAfter+time.Second-1)/time.Second, 1)), 10)
	failure := Failure{Code: f.Code, Status: Status(f)}

	header.Set("X-Error-Code", string(f.Code))
	if f.MFAToken != "" {
		header.Set("X-MFA-Token", f.MFAToken)
		failure.Demand = &Demand{f.MFAToken, f.Reason == fault.ReasonEnrol}
	}
	switch failure.Status {
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		header.Set("Retry-After", seconds)
	case http.StatusUnauthorized:
		header.Set("WWW-Authenticate", "Bearer")
	}

	if f.Code == fault.TooManyCodes && f.Reason == otp.ReasonAddress {
		header.Set("X-Challenge-Helps", "true")
	}

	id := "error." + string(f.Code)
	failure.Message = cmp.Or(f.Message, catalog.Text(lang, i18n.Args{Param: seconds}, id+"."+f.Reason, id))
	for _, field := range f.Fields {
		args := i18n.Args{Field: catalog.FieldName(lang, field.Name), Param: field.Param}
		failure.Errors.add(field.Name, catalog.Text(lang, args, field.Name+"."+field.Rule, "rule."+field.Rule))
	}
	return failure
}

func (r *Request) fail(err error) {
	if errors.Is(err, context.Canceled) && r.Event.Request.Context().Err() != nil {
		r.Event.Response.WriteHeader(statusClientGone)
		return
	}
	cause := FaultOf(err)
	failure := Describe(cause, r.door.catalog, r.Language, r.Event.Response.Header())

	// The terminal hears of it too, since a full disk takes the stored log with it.
	if failure.Status >= http.StatusInternalServerError && failure.Code != fault.ServerBusy && cause.Reason != fault.ReasonNoPrimary &&
		r.Log(slog.LevelError, "request.failed", logPart("error", err.Error()), logPart("stack", string(debug.Stack()))) {
		log.Printf("request %s to %s failed: %v", r.caller.RequestID, r.endpoint.path, err)
	}

	status, body := r.door.Fail(r, failure)
	_ = r.JSON(status, body) // only a client that has gone makes this fail
}

// logPart keeps the start of a long text. PocketBase cuts an entry at 16 KiB, and
// a panic's stack alone would push the request's id out of it.
func logPart(key, text string) slog.Attr {
	const most = 6 << 10
	return slog.String(key, strings.ToValidUTF8(text[:min(len(text), most)], ""))
}

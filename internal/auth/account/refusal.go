package account

import (
	"context"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// auditRefusal records a sign-in or a code that the caller's credentials or account made fail.
func (s *Service) auditRefusal(ctx context.Context, action audit.Action, userID string, id user.Identifier, err error) {
	f := fault.As(err)
	if f == nil || !slices.Contains([]fault.Code{
		fault.InvalidCredentials, fault.CodeInvalid, fault.TooManyLogins, fault.Rejected,
		fault.AccountPending, fault.AccountDisabled, fault.AccountBanned,
	}, f.Code) {
		return
	}
	detail := string(f.Code)

	// People type passwords into the wrong box, so only what is surely a name is kept.
	_, domain, _ := strings.Cut(id.Value, "@")
	if userID != "" || strings.Contains(domain, ".") || phone.Textable(id.Value) {
		detail += " for " + id.Value
	}
	s.Audit.Failure(ctx, action, userID, detail)
}

// auditCodeRefusal is auditRefusal for a code, about the account that it would have opened.
func (s *Service) auditCodeRefusal(ctx context.Context, action audit.Action, t Target, err error) {
	if err == nil {
		return
	}
	var userID string
	if v, _ := claim.Decide(s.App, claim.Question{Act: claim.Reset, ID: t.ID, Class: t.Class}); v.Account != nil { // the entry is worth having without one
		userID = v.Account.ID
	}
	s.auditRefusal(ctx, action, userID, t.ID, err)
}

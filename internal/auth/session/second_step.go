package session

import (
	"cmp"
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/ticket"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// An mfa_token is of one of two kinds, and neither does the other's work.
const (
	waitingPrefix, waitingLife = "mfa_", 5 * time.Minute
	enrolPrefix, enrolLife     = "enrol_", 15 * time.Minute
)

// Waiting is a sign-in whose first step has fitted.
type Waiting struct {
	UserID  string
	API     string
	Proof   Proof
	Request Request
}

func (s *Service) waiting() ticket.Book[Waiting] {
	return ticket.Book[Waiting]{Kind: "second step", Life: waitingLife, Most: 100_000, Keys: &s.Keys, Now: s.Now}
}

// enrolments hold the id of an account that must get a factor before it may have a session.
func (s *Service) enrolments() ticket.Book[string] {
	return ticket.Book[string]{Kind: "enrolment", Life: enrolLife, Most: 100_000, Keys: &s.Keys, Now: s.Now}
}

// SecondStep spends the mfa_code that came with a sign-in, if the account asks
// for one, and adds it to the proof. Due says that the step is still to come.
func (s *Service) SecondStep(ctx context.Context, tx core.App, u *user.User, proof Proof) (_ Proof, due bool, err error) {
	if err := u.Gate(s.Now()); err != nil {
		return proof, false, err
	}
	if !u.TwoStep || proof.Factors.Has(FactorBoth) || proof.Method == ByImpersonation {
		return proof, false, nil
	}
	code := audit.CallerOf(ctx).SecondStep
	if code == "" {
		return proof, true, nil
	}
	if err := s.Factors.Spend(tx, u.ID, code); err != nil {
		return proof, false, err
	}
	proof.Factors = proof.Factors.With(FactorOTP).With(FactorBoth)
	return proof, false, nil
}

// MustEnrol reports whether MIFTAH_MFA_REQUIRED holds an account back.
func (s *Service) MustEnrol(u *user.User) bool {
	return !u.TwoStep && (s.Config.MFARequired == "all" || s.Config.MFARequired == "admins" && u.IsAdmin())
}

// demand answers a sign-in with a token for its second step, or for getting a
// factor. Its error makes store.Tx commit the token, and a code that was spent.
func (s *Service) demand(ctx context.Context, tx core.App, u *user.User, proof Proof, req Request) (err error) {
	demand := &fault.Error{Code: fault.MFARequired, MFAToken: waitingPrefix + rand.Text()}
	if u.TwoStep {
		err = s.waiting().Put(tx, demand.MFAToken, u.ID, Waiting{u.ID, audit.CallerOf(ctx).API, proof, req})
	} else {
		demand.Reason, demand.MFAToken = fault.ReasonEnrol, enrolPrefix+rand.Text()
		err = s.enrolments().Put(tx, demand.MFAToken, u.ID, u.ID)
	}
	audit.Report(ctx, tx, audit.Outcome{User: u.ID, SignedIn: proof.Method != BySignUp})
	return cmp.Or(err, store.Keep(demand))
}

// Resume takes the second step of a waiting sign-in, which works once.
func (s *Service) Resume(ctx context.Context, tx core.App, mfaToken string) (*Waiting, *user.User, error) {
	dead := &fault.Error{Code: fault.Unauthenticated, Reason: "mfa_token"}
	w, err := s.waiting().Get(tx, mfaToken)
	if w == nil {
		return nil, nil, cmp.Or(err, error(dead))
	}
	u, err := user.ByID(tx, w.UserID)
	if u == nil || !u.TwoStep {
		return nil, nil, cmp.Or(err, error(dead))
	}
	var due bool
	if w.Proof, due, err = s.SecondStep(ctx, tx, u, w.Proof); due || err != nil {
		return nil, u, cmp.Or(err, error(fault.MFARequired))
	}
	return w, u, s.waiting().Drop(tx, mfaToken)
}

// IsEnrolment reports whether the identity has a token for enrolling, and no session.
func (id *Identity) IsEnrolment() bool { return id.enrolment != "" }

// AuthenticateToEnrol is Authenticate for the routes by which an account gets
// its first factor. They take a token that can do nothing else, too.
func (s *Service) AuthenticateToEnrol(bearer string) (*Identity, error) {
	if !strings.HasPrefix(bearer, enrolPrefix) {
		return s.identify(bearer)
	}
	u, err := s.enrolling(s.App, bearer)
	if err != nil {
		return nil, err
	}
	return &Identity{User: u, enrolment: bearer}, nil
}

func (s *Service) enrolling(app core.App, token string) (*user.User, error) {
	userID, err := s.enrolments().Get(app, token)
	if userID == nil {
		return nil, cmp.Or(err, error(fault.Unauthenticated))
	}
	u, err := user.ByID(app, *userID)
	if u == nil || u.TwoStep {
		return nil, cmp.Or(err, error(fault.Unauthenticated))
	}
	return u, u.Gate(s.Now())
}

// admits is the gate for a session that is open already.
func (s *Service) admits(u *user.User, now time.Time) error {
	if err := u.Gate(now); err != nil || !s.MustEnrol(u) {
		return err
	}
	return errMustEnrol()
}

// errMustEnrol has no token: a stolen session must not be able to get the account its first factor.
func errMustEnrol() error { return &fault.Error{Code: fault.MFARequired, Reason: fault.ReasonEnrol} }

package session

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Format is the shape of the tokens that a door gives out.
type Format int

// The formats.
const (
	FormatRenewable  Format = iota + 1 // a short JWT that Renew replaces
	FormatProfile                      // a JWT that also holds the integer id, email and role
	FormatPocketBase                   // a JWT that PocketBase's SDKs accept, and Extend prolongs
	FormatNumbered                     // id|secret
	FormatPair                         // an opaque access token, and a refresh token for Rotate
)

// Request is the session that a door asks for.
type Request struct {
	Format Format
	Device Device

	// Life is that of a FormatProfile or FormatPocketBase token.
	Life time.Duration

	// These wait with a sign-in for its second step.
	Brings Brings
	Meta   []byte // for the door's reply
	Ends   string // the session of the token that the sign-in came with

	// ForAnother marks a session that an admin asks for on someone's behalf.
	ForAnother bool

	// Reissue marks one that its holder may have got for another of their tokens, which makes nothing fresh.
	Reissue bool
}

// Brings is what a sign-in adds to its account once it is complete.
type Brings struct {
	Provider, Subject string
	Proven            user.Identifier
	Vouched           string // a phone that the provider vouches for
}

// Grant is what the client is given.
type Grant struct {
	User      *user.User
	SessionID string
	API       string
	Meta      []byte
	Proof
	Token     string
	Refresh   string        // for FormatPair
	ExpiresIn time.Duration // for a JWT
	IsNew     bool          // a proof has just made the account
}

// Open starts a session for an account that the caller has read in tx. It is
// the only way to get one. It gives a session, or the gate's refusal, or a
// fault.MFARequired with the token for a second step.
func (s *Service) Open(ctx context.Context, tx core.App, u *user.User, proof Proof, req Request) (*Grant, error) {
	now, method := s.Now(), proof.Method
	caller := audit.CallerOf(ctx)
	proof, due, err := s.SecondStep(ctx, tx, u, proof)
	if err != nil {
		return nil, err
	}
	own := method != ByImpersonation && !req.ForAnother
	if own && s.Config.SignInEndsBearer && req.Ends == "" {
		if e, err := s.loadBearer(tx, caller.Bearer); err == nil && !e.token.spent() {
			req.Ends = e.Session.ID
		}
	}
	if due || own && s.MustEnrol(u) {
		return nil, s.demand(ctx, tx, u, proof, req)
	}

	session := Session{ID: core.GenerateDefaultRandomId(), API: caller.API, Proof: proof, Created: now}
	if req.Format == FormatProfile || method == ByImpersonation {
		session.ExpiresAt = now.Add(req.Life)
	}
	entry := audit.Entry{Action: audit.SignIn, User: u.ID, Detail: string(method)}
	if method == ByImpersonation {
		entry = audit.Entry{Action: audit.Impersonated, User: u.ID}
	} else if own && (!req.Reissue || proof.Factors.Has(FactorBoth)) {
		session.ProvedAt = now
	}

	grant := &Grant{User: u, SessionID: session.ID, API: caller.API, Meta: req.Meta, Proof: proof}
	e := &event.SignIn{Base: event.Base{Context: ctx, Tx: tx}, UserID: u.ID, SessionID: session.ID, Method: string(method), Factors: proof.Factors.List()}
	err = event.Run(&s.Events.SignIn, e, func() error {
		if own { // a look by a superuser signs nobody out
			if err := s.makeRoom(ctx, tx, u.ID, req); err != nil {
				return err
			}
		}
		if err := s.insert(ctx, tx, u.ID, session, req.Device); err != nil {
			return err
		}
		if err := s.issue(ctx, tx, grant, req, session); err != nil {
			return err
		}
		if err := s.Feed.SessionCreated(ctx, tx, u.ID, session.ID); err != nil {
			return err
		}
		return s.Audit.Record(ctx, tx, entry)
	})
	if err != nil {
		return nil, err
	}
	audit.Report(ctx, tx, audit.Outcome{User: u.ID, Session: session.ID, SignedIn: method != BySignUp})
	return grant, nil
}

func (s *Service) insert(ctx context.Context, tx core.App, userID string, session Session, device Device) error {
	deviceID, err := s.claimDevice(ctx, tx, userID, device)
	if err != nil {
		return err
	}
	caller, now := audit.CallerOf(ctx), store.Time(session.Created)
	return store.Exec(tx,
		`INSERT INTO sessions (id, user, api, method, _factors, _proved_at, device_type, device, ip, user_agent, created, last_used, expires_at)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, substr(?, 1, ?), ?, ?, ?)`,
		session.ID, userID, session.API, session.Method, session.Factors, store.Time(session.ProvedAt), device.Type, deviceID, caller.IP,
		cmp.Or(device.Agent, caller.UserAgent), MaxAgent, now, now, store.Time(session.ExpiresAt))
}

func (s *Service) issue(ctx context.Context, tx core.App, grant *Grant, req Request, session Session) (err error) {
	switch req.Format {
	case FormatNumbered:
		secret := newSecret()
		t := token{id: idOf(secret), kind: KindAccess}
		if t.number, err = store.TokenNumbers.Next(tx); err != nil {
			return err
		}
		grant.Token = fmt.Sprintf("%d|%s", t.number, secret)
		return t.insert(tx, grant.SessionID)

	case FormatPair:
		grant.Token, grant.Refresh = newSecret(), newSecret()
		return s.insertPair(tx, grant, false)

	default:
		return s.issueJWT(ctx, tx, grant, req, session)
	}
}

func (s *Service) insertPair(tx core.App, grant *Grant, inFamily bool) error {
	id := idOf
	if inFamily {
		id = idInFamily
	}
	access := token{id: id(grant.Token), kind: KindAccess, name: s.Config.V1AccessTokenName, inFamily: inFamily}
	if err := access.insert(tx, grant.SessionID); err != nil {
		return err
	}
	return token{id: id(grant.Refresh), kind: KindRefresh, name: s.Config.V1RefreshTokenName, inFamily: inFamily}.insert(tx, grant.SessionID)
}

func (s *Service) issueJWT(ctx context.Context, tx core.App, grant *Grant, req Request, session Session) (err error) {
	t := token{id: rand.Text(), kind: KindAccess}
	grant.ExpiresIn = req.Life
	if req.Format == FormatRenewable {
		t.kind, grant.ExpiresIn = KindRenewable, s.Config.AccessTTL
	}

	c := s.newClaims(grant.User.ID, session, t.id, session.Created, grant.ExpiresIn)
	switch req.Format {
	case FormatProfile:
		c.addProfile(grant.User)
	case FormatPocketBase:
		if err := c.addPocketBase(tx); err != nil {
			return err
		}
	}
	if grant.Token, err = s.sign(ctx, tx, c); err != nil {
		return err
	}
	return t.insert(tx, grant.SessionID)
}

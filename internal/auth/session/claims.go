package session

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
)

// Facts is what other services learn of a token, from its claims or by introspection.
type Facts struct {
	Issuer    string   `json:"iss"`
	Subject   string   `json:"sub"`
	Audience  string   `json:"aud,omitempty"`
	IssuedAt  int64    `json:"iat,omitempty"` // not known of an opaque token
	ExpiresAt int64    `json:"exp"`
	SessionID string   `json:"sid"`
	Factors   []string `json:"amr,omitempty"`
	ProvedAt  int64    `json:"auth_time,omitempty"`
}

// FactsOf describes the token that an identity came with.
func (s *Service) FactsOf(id *Identity) Facts {
	end := id.Session.Created.Add(s.Config.SessionMaxAge)
	for _, other := range []time.Time{id.Session.ExpiresAt, id.token.expiresAt} {
		if passed(other, end) {
			end = other
		}
	}
	return s.facts(id.User.ID, id.Session, id.token.issuedAt, end)
}

func (s *Service) facts(userID string, session Session, issued, end time.Time) Facts {
	return Facts{
		Issuer: cmp.Or(s.Config.PublicURL, "miftah"), Subject: userID, Audience: s.Config.JWTAudience,
		IssuedAt: max(issued.Unix(), 0), ExpiresAt: end.Unix(),
		SessionID: session.ID, Factors: session.Factors.List(), ProvedAt: max(session.ProvedAt.Unix(), 0),
	}
}

// claims are those of all our JWTs. The jti names a row of _tokens.
type claims struct {
	Facts
	ID string `json:"jti,omitempty"`

	// For FormatProfile.
	UserNumber int64  `json:"user_id,omitempty"`
	Email      string `json:"email,omitempty"`
	Role       string `json:"role,omitempty"`

	// For FormatPocketBase, whose SDKs read them.
	RecordID     string `json:"id,omitempty"`
	CollectionID string `json:"collectionId,omitempty"`
	Type         string `json:"type,omitempty"`
}

func (s *Service) newClaims(userID string, session Session, tokenID string, issued time.Time, life time.Duration) claims {
	return claims{Facts: s.facts(userID, session, issued, issued.Add(life)), ID: tokenID}
}

func (c *claims) addProfile(u *user.User) {
	c.UserNumber, c.Email, c.Role = u.Number, u.Email, strings.ToUpper(string(u.Role))
}

func (c *claims) addPocketBase(app core.App) error {
	users, err := app.FindCachedCollectionByNameOrId(user.Collection)
	if err != nil {
		return err
	}
	c.RecordID, c.CollectionID, c.Type = c.Subject, users.Id, core.TokenTypeAuth
	return nil
}

// with adds a developer's claims, but for those whose names are ours. Some
// parsers match names without case, so no other case of ours passes either.
func (c claims) with(extra map[string]any) (jwt.MapClaims, error) {
	encoded, err := json.Marshal(c)
	if err != nil {
		return nil, err
	}
	var own map[string]json.RawMessage
	if err := json.Unmarshal(encoded, &own); err != nil {
		return nil, err
	}
	all, ours := jwt.MapClaims{}, []string{"aud", "nbf", "amr", "auth_time"} // these are ours even when absent
	for name, value := range own {
		all[name], ours = value, append(ours, name)
	}
	for name, value := range extra {
		if !slices.ContainsFunc(ours, func(taken string) bool { return strings.EqualFold(taken, name) }) {
			all[name] = value
		}
	}
	return all, nil
}

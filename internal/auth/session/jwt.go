package session

import (
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
)

// claims are those of all our JWTs. The jti names a row of _tokens.
type claims struct {
	jwt.RegisteredClaims
	SessionID string `json:"sid"`

	// For FormatProfile.
	UserNumber int64  `json:"user_id,omitempty"`
	Email      string `json:"email,omitempty"`
	Role       string `json:"role,omitempty"`

	// For FormatPocketBase, whose SDKs read them.
	RecordID     string `json:"id,omitempty"`
	CollectionID string `json:"collectionId,omitempty"`
	Type         string `json:"type,omitempty"`
}

func newClaims(userID, sessionID, tokenID string, issued time.Time, life time.Duration) claims {
	return claims{
		RegisteredClaims: jwt.RegisteredClaims{
			ID:        tokenID,
			Subject:   userID,
			IssuedAt:  jwt.NewNumericDate(issued),
			ExpiresAt: jwt.NewNumericDate(issued.Add(life)),
		},
		SessionID: sessionID,
	}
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

func (c claims) sign(key []byte) (string, error) {
	return jwt.NewWithClaims(jwt.SigningMethodHS256, c).SignedString(key)
}

// verify checks the signature only. Callers judge the times, since an expired
// token can still be renewed.
func verify(bearer string, key []byte) (claims, bool) {
	var c claims
	_, err := jwt.ParseWithClaims(bearer, &c, func(*jwt.Token) (any, error) { return key, nil },
		jwt.WithValidMethods([]string{jwt.SigningMethodHS256.Name}), jwt.WithStrictDecoding(), jwt.WithoutClaimsValidation())
	return c, err == nil && c.IssuedAt != nil && c.ExpiresAt != nil
}

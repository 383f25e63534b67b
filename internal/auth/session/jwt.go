package session

import (
	"cmp"
	"context"
	"crypto"
	"crypto/ecdsa"
	"crypto/sha256"
	"encoding/asn1"
	"fmt"
	"math/big"

	"github.com/golang-jwt/jwt/v5"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/config"
)

// sign makes a bearer token, with the claims that developers' hooks add.
func (s *Service) sign(ctx context.Context, app core.App, c claims) (signed string, err error) {
	e := &event.Claims{Base: event.Base{Context: ctx, Tx: app}, UserID: c.Subject, SessionID: c.SessionID, Claims: map[string]any{}}
	err = event.Run(&s.Events.Claims, e, func() error {
		all, err := c.with(e.Claims)
		if err != nil {
			return err
		}
		if signed, err = s.signAll(app, all); len(signed) > maxBearer {
			return fmt.Errorf("with the claims that a hook added, a JWT has %d characters, and the most is %d", len(signed), maxBearer)
		}
		return err
	})
	return signed, err
}

func (s *Service) signAll(app core.App, all jwt.MapClaims) (string, error) {
	if s.Config.JWTAlg != config.ES256 {
		return jwt.NewWithClaims(jwt.SigningMethodHS256, all).SignedString(s.Keys.JWT)
	}
	signer, err := s.signer(app)
	if err != nil {
		return "", err
	}
	t := jwt.NewWithClaims(jwt.SigningMethodES256, all)
	t.Header["kid"] = signer.ID
	content, err := t.SigningString()
	if err != nil {
		return "", err
	}
	signature, err := steadySignature(signer.Key, content)
	return content + "." + t.EncodeSegment(signature), err
}

// steadySignature is ES256 by RFC 6979, with nothing random in it, so that a
// retried refresh is given the very same token.
func steadySignature(key *ecdsa.PrivateKey, content string) ([]byte, error) {
	digest := sha256.Sum256([]byte(content))
	der, err := key.Sign(nil, digest[:], crypto.SHA256)
	if err != nil {
		return nil, err
	}
	var halves struct{ R, S *big.Int }
	if _, err := asn1.Unmarshal(der, &halves); err != nil {
		return nil, err
	}
	return append(halves.R.FillBytes(make([]byte, 32)), halves.S.FillBytes(make([]byte, 32))...), nil
}

// signedClaims is what we read back from a JWT.
type signedClaims struct {
	jwt.RegisteredClaims
	SessionID string `json:"sid"`
}

// verifyJWT checks a bearer's signature. Each algorithm has keys of its own kind,
// so that no token can name one algorithm and be checked with the other's key.
func (s *Service) verifyJWT(app core.App, bearer string) (signedClaims, error) {
	var unread error // the database's, which must not sign an app out
	c, ok := verify(bearer, func(t *jwt.Token) (any, error) {
		if t.Method == jwt.SigningMethodES256 {
			id, _ := t.Header["kid"].(string)
			signer, err := s.Ring().Find(app, id)
			if unread = err; signer == nil {
				return nil, fault.Unauthenticated
			}
			return &signer.Key.PublicKey, nil
		}
		taken := s.Config.JWTAlg != config.ES256
		if !taken {
			taken, unread = s.Ring().TakesHS256(app)
		}
		if !taken {
			return nil, fault.Unauthenticated
		}
		return s.Keys.JWT, nil
	}, config.HS256, config.ES256)
	if !ok {
		return c, cmp.Or(unread, error(fault.Unauthenticated))
	}
	return c, nil
}

// verify checks the signature only. Callers judge the times, since an expired
// token can still be renewed.
func verify(token string, key jwt.Keyfunc, algorithms ...string) (signedClaims, bool) {
	var c signedClaims
	_, err := jwt.ParseWithClaims(token, &c, key, jwt.WithValidMethods(algorithms), jwt.WithStrictDecoding(), jwt.WithoutClaimsValidation())
	return c, err == nil && c.IssuedAt != nil && c.ExpiresAt != nil
}

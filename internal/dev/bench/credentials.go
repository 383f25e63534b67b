package main

import (
	"crypto/rand"
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

const (
	// cachedTokens is how many sessions the cached checks cycle over, and likewise the refreshes.
	cachedTokens = 10_000

	jwtSecret = "the benchmark signs its own tokens with this"
)

// credentials open the sessions of a seeded database. No two lists share a session.
type credentials struct {
	checked, renewed []string // JWTs
	status, rotated  []pair
	admin            pair
}

type pair struct {
	Access  string `json:"accessToken"`
	Refresh string `json:"refreshToken"`
}

func issue(tx *sql.Tx, accounts, tokens int) (c credentials, err error) {
	jwts, err := signJWTs(tx, tokens+cachedTokens)
	if err != nil {
		return c, err
	}
	c.checked, c.renewed = jwts[:tokens], jwts[tokens:]

	insertSession, sessionErr := tx.Prepare(`INSERT INTO sessions (id, user, api, method, created, last_used)
		SELECT ?, id, 'v1', 'password', created, created FROM users WHERE number = ?`)
	insertPair, pairErr := tx.Prepare("INSERT INTO _tokens (id, session, kind) VALUES (?2, ?1, 'access'), (?3, ?1, 'refresh')")
	if err := errors.Join(sessionErr, pairErr); err != nil {
		return c, err
	}
	defer func() { err = errors.Join(err, insertSession.Close(), insertPair.Close()) }()
	open := func(number int) pair {
		session, p := rand.Text()[:15], pair{rand.Text(), rand.Text()}
		_, sessionErr := insertSession.Exec(session, number)
		_, pairErr := insertPair.Exec(session, hashOf(p.Access), hashOf(p.Refresh))
		err = errors.Join(err, sessionErr, pairErr)
		return p
	}
	for n := range cachedTokens {
		c.status = append(c.status, open(spread(2*n, accounts)))
		c.rotated = append(c.rotated, open(spread(2*n+1, accounts)))
	}
	c.admin = open(accounts)
	return c, err
}

func hashOf(secret string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(secret))) }

// signJWTs takes the sessions in the order of their ids, which is random in every other table.
func signJWTs(tx *sql.Tx, n int) (jwts []string, err error) {
	rows, err := tx.Query("SELECT _tokens.id, session, user FROM sessions JOIN _tokens ON session = sessions.id ORDER BY sessions.id LIMIT ?", n)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	for now := time.Now(); rows.Next(); {
		var id, session, user string
		if err := rows.Scan(&id, &session, &user); err != nil {
			return nil, err
		}
		claims := jwt.MapClaims{"jti": id, "sid": session, "sub": user, "iat": now.Unix(), "exp": now.Add(24 * time.Hour).Unix()}
		signed, err := jwt.NewWithClaims(jwt.SigningMethodHS256, claims).SignedString([]byte(jwtSecret))
		if err != nil {
			return nil, err
		}
		jwts = append(jwts, signed)
	}
	if len(jwts) < n {
		return nil, errors.Join(rows.Err(), fmt.Errorf("%d sessions are too few for %d tokens", len(jwts), n))
	}
	return jwts, rows.Err()
}

// Package challenge hands out ALTCHA proofs of work, and accepts each solution once.
package challenge

import (
	"crypto/rand"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"math/big"
	"time"

	"github.com/altcha-org/altcha-lib-go/v2"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	life = 10 * time.Minute

	// A solver tries half of the counters on average, each at cost rounds of PBKDF2.
	algorithm = "PBKDF2/SHA-256"
	cost      = 1000
	counters  = 1000

	// maxPayload is several times a real solution.
	maxPayload = 4096
)

// Service makes and checks challenges. It stores nothing until one is spent.
type Service struct {
	challengeSecret, solutionSecret string
	now                             func() time.Time
}

// New builds the service. Half of the key signs challenges, and half their solutions.
func New(key []byte, now func() time.Time) *Service {
	return &Service{hex.EncodeToString(key[:len(key)/2]), hex.EncodeToString(key[len(key)/2:]), now}
}

// Create makes a challenge.
func (s *Service) Create() (altcha.Challenge, error) {
	secret, err := rand.Int(rand.Reader, big.NewInt(counters))
	if err != nil {
		return altcha.Challenge{}, err
	}
	return altcha.CreateChallenge(altcha.CreateChallengeOptions{
		Algorithm: algorithm, Cost: cost, DeriveKey: altcha.DeriveKeyPBKDF2(),
		Counter: new(int(secret.Int64())), ExpiresAt: new(s.now().Add(life)),
		HMACSignatureSecret: s.challengeSecret, HMACKeySignatureSecret: s.solutionSecret,
	})
}

// Check reports whether Spend would accept a payload.
func (s *Service) Check(app core.App, payload string) (bool, error) {
	solved, ok := s.verify(payload)
	if !ok {
		return false, nil
	}
	spent, err := store.First(app, store.Column[bool], "SELECT TRUE FROM _solved_challenges WHERE nonce = ?", solved.Nonce)
	return err == nil && !spent, err
}

// Spend reports whether a payload solves a living challenge of ours for the first time.
func (s *Service) Spend(tx core.App, payload string) (bool, error) {
	solved, ok := s.verify(payload)
	if !ok {
		return false, nil
	}
	added, err := store.Affected(tx, "INSERT OR IGNORE INTO _solved_challenges (nonce, expires_at) VALUES (?, ?)",
		solved.Nonce, store.Time(time.Unix(solved.ExpiresAt, 0)))
	return added == 1, err
}

// verify reads a payload: JSON, in base64 as ALTCHA's widget sends it, or bare.
func (s *Service) verify(payload string) (altcha.ChallengeParameters, bool) {
	var p altcha.Payload
	if payload == "" || len(payload) > maxPayload {
		return p.Challenge.Parameters, false
	}
	content, err := base64.StdEncoding.DecodeString(payload)
	if err != nil {
		content = []byte(payload)
	}
	if json.Unmarshal(content, &p) != nil {
		return p.Challenge.Parameters, false
	}

	result, err := altcha.VerifySolution(altcha.VerifySolutionOptions{
		Challenge: p.Challenge, Solution: p.Solution, DeriveKey: altcha.DeriveKeyPBKDF2(),
		HMACSignatureSecret: s.challengeSecret, HMACKeySignatureSecret: s.solutionSecret,
	})
	return p.Challenge.Parameters, err == nil && result.Verified && s.now().Unix() < p.Challenge.Parameters.ExpiresAt
}

// Sweep forgets the spent challenges that have expired.
func (s *Service) Sweep(app core.App) error {
	return store.Sweep(app, "_solved_challenges", "nonce", "expires_at < ?", store.Time(s.now()))
}

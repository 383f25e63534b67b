package session

import (
	"slices"
	"strings"
)

// Factor is one thing that a sign-in showed, by its name in RFC 8176 where that
// has one. The values are stored, and developers read them in hooks and JWTs.
type Factor string

// The factors.
const (
	FactorPassword Factor = "pwd"
	FactorSMS      Factor = "sms"
	FactorEmail    Factor = "email"
	FactorProvider Factor = "oauth"
	FactorOTP      Factor = "otp" // a TOTP or a recovery code
	FactorPasskey  Factor = "passkey"
	FactorBoth     Factor = "mfa" // the others make two steps
)

// Factors is all that a sign-in showed, separated by spaces.
type Factors string

// With adds a factor.
func (f Factors) With(factor Factor) Factors {
	if f.Has(factor) {
		return f
	}
	return Factors(strings.TrimSpace(string(f) + " " + string(factor)))
}

// Has reports whether a factor is among them.
func (f Factors) Has(factor Factor) bool { return slices.Contains(f.List(), string(factor)) }

// List gives their names.
func (f Factors) List() []string { return strings.Fields(string(f)) }

// Proof is how someone earned a session.
type Proof struct {
	Method  Method
	Factors Factors
}

// By is the proof of a method and its one factor.
func By(method Method, factor Factor) Proof { return Proof{method, Factors(factor)} }

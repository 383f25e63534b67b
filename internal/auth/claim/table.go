// Package claim decides who gets a phone or an email that someone asks for. The
// whole rule is one table, which docs/security.md shows and a test walks.
package claim

import "github.com/miftah-auth/miftah/internal/auth/user"

// State is how firmly one account holds an identifier.
type State int

// The states.
const (
	Free          State = iota
	SignedUp            // it is on a sign-up that waits for its code
	Claimed             // it is on an account that has nothing proven
	ClaimedBeside       // it is unproven on an account that has something else to go by
	Proven
	Vouched // it is a phone that only Telegram speaks for, on an account that has nothing proven
)

// Act is what someone does to get an identifier.
type Act int

// The acts.
const (
	SignUp         Act = iota // without proof
	SignUpWithCode            // both when it is asked for and when its code is entered
	CodeSignIn
	OAuth2
	Reset
	ProfileChange
	AdminEdit
	Import
	Vouch // Telegram's word for a phone
	acts
)

// Outcome is what an act does to an account that has the identifier.
type Outcome string

// The outcomes, in the manual's words.
const (
	Gets      Outcome = "gets it"
	Replaces  Outcome = "replaces"
	Refused   Outcome = "refused"
	Wins      Outcome = "wins it"
	TakesOver Outcome = "takes over"
	Opens     Outcome = "opens"
	Nothing   Outcome = "nothing"
)

// Of looks an outcome up.
func Of(state State, act Act) Outcome {
	return [...][acts]Outcome{
		// SignUp, SignUpWithCode, CodeSignIn, OAuth2, Reset, ProfileChange, AdminEdit, Import, Vouch
		Free:          {Gets, Gets, Gets, Gets, Nothing, Gets, Gets, Gets, Gets},
		SignedUp:      {Replaces, Replaces, TakesOver, TakesOver, TakesOver, Gets, Gets, Gets, Gets},
		Claimed:       {Refused, Refused, TakesOver, TakesOver, TakesOver, Refused, Refused, Refused, Refused},
		ClaimedBeside: {Refused, Wins, Wins, Wins, Nothing, Wins, Refused, Refused, Refused},
		Proven:        {Refused, Refused, Opens, Opens, Opens, Refused, Refused, Refused, Refused},
		Vouched:       {Refused, Refused, TakesOver, TakesOver, TakesOver, Wins, Refused, Refused, Refused},
	}[state][act]
}

// StateOf says how firmly an account holds what it has in a field.
func StateOf(u *user.User, field user.Field) State {
	switch {
	case u.Proven(field):
		return Proven
	case u.AnyProven(), u.PassedOver == field, u.TwoStep: // a squatter's factor must not hold the number's owner out
		return ClaimedBeside
	case field == user.FieldPhone && u.PhoneVouched():
		return Vouched
	case u.Status == user.Pending && !u.WasActive:
		return SignedUp
	}
	return Claimed
}

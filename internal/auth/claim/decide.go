package claim

import (
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
)

// Question asks what an act on an identifier would do.
type Question struct {
	Act   Act
	ID    user.Identifier
	Class user.Class

	// Self is the account that the act is for, if it exists. Its own hold is no obstacle.
	Self string

	// Distrust is MIFTAH_TRUST_CLAIMS=off: no proof opens an account that only claims the identifier.
	Distrust bool
}

// Verdict is the answer, over all the accounts that have the identifier.
type Verdict struct {
	Refused bool

	// Account is the one that the act opens, if any. With FirstProof, whoever
	// made it may have been a stranger, and must lose every way in.
	Account    *user.User
	FirstProof bool

	Losers   []*user.User // they give up the identifier, and keep the rest
	Replaced []*user.User // sign-ups that go, the newest first
}

// Decide applies the table.
func Decide(app core.App, q Question) (Verdict, error) {
	classes := []user.Class{q.Class}
	if q.ID.Field == user.FieldUsername {
		classes = []user.Class{user.Clients, user.Admins}
	}
	found, err := user.With(app, q.ID, classes...)

	var v Verdict
	for _, u := range found {
		if u.ID == q.Self {
			continue
		}
		state := StateOf(u, q.ID.Field)
		outcome := Of(state, q.Act)
		if q.Distrust && (state == Claimed || state == Vouched || outcome == TakesOver) {
			outcome = Of(ClaimedBeside, q.Act)
		}

		switch {
		case outcome == Refused:
			v.Refused = true
		case outcome == Wins:
			v.Losers = append(v.Losers, u)
		case outcome == Replaces:
			v.Replaced = append(v.Replaced, u)
		case v.Account == nil && (outcome == Opens || outcome == TakesOver):
			v.Account, v.FirstProof = u, outcome == TakesOver
		}
	}
	return v, err
}

package mobile

import "github.com/miftah-auth/miftah/internal/api"

func newChallenge(r *api.Request) error {
	challenge, err := r.Accounts.Codes.Challenges.Create()
	if err != nil {
		return err
	}
	return Reply(r, "", challenge)
}

package services

import (
	"crypto/sha256"
	"crypto/subtle"

	"github.com/miftah-auth/miftah/internal/api"
)

// HasToken reports whether a request's bearer is MIFTAH_SERVICE_TOKEN. It is made for Route.Trusts.
func HasToken(r *api.Request) bool {
	token := r.Config.ServiceToken
	want, got := sha256.Sum256([]byte(token)), sha256.Sum256([]byte(r.Bearer())) // of one length, so that time tells nothing
	return token != "" && subtle.ConstantTimeCompare(got[:], want[:]) == 1
}

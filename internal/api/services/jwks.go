package services

import (
	"net/http"

	"github.com/go-jose/go-jose/v4"

	"github.com/miftah-auth/miftah/internal/api"
)

// listKeys publishes the ES256 keys, of which HS256 has none.
func listKeys(r *api.Request) error {
	signers, err := r.Sessions.Ring().All(r.App)
	if err != nil {
		return err
	}
	var set jose.JSONWebKeySet
	for _, s := range signers {
		set.Keys = append(set.Keys, jose.JSONWebKey{Key: s.Key.Public(), KeyID: s.ID, Algorithm: string(jose.ES256), Use: "sig"})
	}
	r.Event.Response.Header().Set("Cache-Control", "public, max-age=300")
	return r.JSON(http.StatusOK, set)
}

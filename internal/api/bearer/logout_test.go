package bearer_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const (
	logout = "/api/logout"
	status = "/api/v1/auth/status"
)

func TestTheTokensIssuerDecidesWhatEnds(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	bystander := k.Create(user.User{Email: "other@example.org"})
	kept := k.Create(user.User{Email: "rana@example.org"})
	signIn := func(path, key, tokenAt string) string {
		return k.Post(path, testkit.Body{key: "rana@example.org", "password": testkit.Password}, testkit.AsClient).Text(tokenAt)
	}

	const (
		mobileRefusal = `{"data": null, "message": "Unauthenticated.", "status": "fail"}`
		basicRefusal  = `{"message": "Unauthenticated."}`
	)
	for token, refusal := range map[string]string{
		signIn("/api/auth/login", "email", "data.token"):              mobileRefusal,
		signIn("/api/auth/login/", "email", "token"):                  mobileRefusal,
		signIn("/api/v1/auth/login", "username", "data.access_token"): basicRefusal,
	} {
		k.Post(logout, nil, testkit.Bearer(token)).Is(http.StatusOK, `{"data": null, "message": "Logged out successfully", "status": "success"}`)
		k.Post(logout, nil, testkit.Bearer(token)).Is(http.StatusUnauthorized, refusal)
		k.Get(status, kept.Auth()).Expect(http.StatusOK)
	}

	syrian := testkit.Bearer(signIn("/api/login", "credential", "data.token"))
	k.Post(logout, nil, syrian).Is(http.StatusOK, `{"success": true, "data": null, "message": "Logged out successfully", "status": "success"}`)
	k.Post(logout, nil, syrian).Is(http.StatusUnauthorized, basicRefusal)
	k.Get(status, kept.Auth()).Expect(http.StatusOK)

	// The secret works without its id, as in Sanctum, but not with another's.
	_, secret, _ := strings.Cut(signIn("/api/login", "email", "token"), "|")
	k.Post(logout, nil, testkit.Bearer("999|"+secret)).Is(http.StatusUnauthorized, basicRefusal)
	k.Post(logout, nil, testkit.Bearer(secret)).Is(http.StatusOK, `{"message": "Tokens Revoked"}`)
	k.Get(status, kept.Auth()).Expect(http.StatusUnauthorized)
	k.Get(status, bystander.Auth()).Expect(http.StatusOK)
}

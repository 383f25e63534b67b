package marketplace_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const me = "/api/auth/me/"

func TestMeIsTheUserThatSignedUp(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	created := k.Post(signUp, customer()).Expect(http.StatusCreated)
	auth := testkit.Bearer(k.Post(login, credentials()).Text("token"))

	k.Get(me, auth).Is(http.StatusOK, created.Body)
	k.Post("/api/logout", nil, auth).Expect(http.StatusOK)
	k.Get(me, auth).Is(http.StatusUnauthorized, `{"error": "Unauthenticated."}`)
	k.Get(me).Is(http.StatusUnauthorized, `{"error": "Unauthenticated."}`)
}

func TestInvisibleCharactersDoNotCountTowardAContactsLength(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Post(signUp, doors.With(customer(), "phone_number", "0944"+strings.Repeat("\u200f", 64)+"567890")).Expect(http.StatusCreated)
	doors.Equal(t, "stored", k.Count("customers WHERE phone_number = '+963944567890'"), 1)
}

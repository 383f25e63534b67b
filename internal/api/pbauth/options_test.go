package pbauth_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestOptionsThatWouldBeIgnoredAreRefused(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	mfa := body{"mfa": body{"enabled": true}, "otp": body{"enabled": true}}
	equal(t, "MFA", setOptions(k, mfa).Expect(http.StatusBadRequest).Text("data.mfa.enabled.code"), "validation_unsupported")
	equal(t, "name", setOptions(k, body{"name": "people"}).Expect(http.StatusBadRequest).Text("data.name.code"), "validation_unsupported")

	a := k.Create(user.User{Phone: phone})
	exported := k.Get(users, k.Superuser()).Value("").(map[string]any)
	k.Put("/api/collections/import", body{"collections": []body{exported}}, k.Superuser()).Expect(http.StatusNoContent)
	equal(t, "a token opens after an import", opens(k, a), true)
	exported["mfa"].(map[string]any)["enabled"], exported["otp"].(map[string]any)["enabled"] = true, true
	k.Put("/api/collections/import", body{"collections": []body{exported}}, k.Superuser()).Expect(http.StatusBadRequest)
}

func TestTheAuthRuleHoldsAtEveryDoor(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	a := k.Create(user.User{Phone: phone})
	setOptions(k, body{"authRule": "locale = 'en'"}).Expect(http.StatusOK)
	equal(t, "an earlier token opens", opens(k, a), false)

	syrian := body{"credential": phone, "password": password}
	login(k, phone, password).Refused(http.StatusForbidden, "rejected")
	k.Post("/api/login", syrian).Refused(http.StatusForbidden, "rejected")
	equal(t, "sessions", k.Count("sessions"), 0)

	k.Edit(a.ID, body{"locale": "en"})
	login(k, phone, password).Expect(http.StatusOK)
	k.Post("/api/login", syrian).Expect(http.StatusOK)
}

func TestANewTokenSecretEndsEverySession(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	a := k.Create(user.User{Phone: phone})
	setOptions(k, body{"listRule": nil}).Expect(http.StatusOK)
	equal(t, "opens after another option changed", opens(k, a), true)
	setOptions(k, body{"authToken": body{"secret": strings.Repeat("s", 50)}}).Expect(http.StatusOK)
	equal(t, "opens", opens(k, a), false)
}

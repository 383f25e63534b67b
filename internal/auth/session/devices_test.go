package session_test

import (
	"slices"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAPushTokenMovesToWhoeverSignsInAndLogoutSwitchesItOff(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	ids := map[string]string{lina: k.SignUp(lina).ID, omar: k.SignUp(omar).ID}
	signIn := func(phone, pushToken string) testkit.Header {
		body := testkit.Body{"phone": phone, "password": testkit.Password, "device_token": pushToken, "type": "android"}
		return testkit.Bearer(k.Post("/api/auth/login", body, testkit.AsClient).Expect(live).Text("data.token"))
	}
	want := func(phone string, tokens ...string) {
		t.Helper()
		devices, err := session.Devices(k.Server, ids[phone])
		testkit.Must(t, err)
		var got []string
		for _, d := range devices {
			got = append(got, d.PushToken)
		}
		if slices.Sort(got); !slices.Equal(got, tokens) {
			t.Errorf("%s has %q, want %q", phone, got, tokens)
		}
	}

	linaOnShared, _ := signIn(lina, "shared"), signIn(lina, "tablet")
	want(lina, "shared", "tablet")

	omarOnShared := signIn(omar, "shared")
	want(lina, "tablet")
	want(omar, "shared")

	k.Post("/api/logout", nil, linaOnShared).Expect(live) // it is no longer hers to switch off
	want(omar, "shared")
	k.Post("/api/logout", nil, omarOnShared).Expect(live)
	want(omar)
	want(lina, "tablet")

	k.Put("/api/profile/device", testkit.Body{"device_token": "tablet"}, signIn(omar, "shared")).Expect(live)
	want(omar, "tablet")
	want(lina)
}

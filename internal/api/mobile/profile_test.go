package mobile_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/tools/types"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/api/mobile"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const profileUpdated = "Profile updated successfully"

// routes lists the API's routes, with their blanks filled.
func routes(k *testkit.Kit) []api.Route {
	all := mobile.API(k.Server.Core.Config).Routes
	for i := range all {
		all[i].Path = strings.NewReplacer("{locale}", "en", "{id}", "unknown").Replace(all[i].Path)
	}
	return all
}

func TestProfileRoutesWantALiveClient(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	expired := k.SignUp(lina)
	k.Advance(time.Hour)
	admin, banned := k.Create(user.User{Role: user.RoleAdmin, Email: "rana@example.com"}), k.SignUp(omar)
	k.Edit(banned.ID, body{"is_banned": true})

	for _, r := range routes(k) {
		if !strings.HasPrefix(r.Path, "/api/profile") && r.Path != "/api/media" {
			continue
		}
		k.Do(r.Method, r.Path, nil).Is(http.StatusUnauthorized, failure("Unauthenticated."))
		k.Do(r.Method, r.Path, nil, expired.Auth()).
			Is(http.StatusUnauthorized, failure("Token has expired.")).Refused(http.StatusUnauthorized, "token_expired")
		k.Do(r.Method, r.Path, nil, banned.Auth()).Is(http.StatusForbidden, failure("Your account is banned."))
		if r.Path != "/api/media" {
			k.Do(r.Method, r.Path, nil, admin.Auth()).Is(http.StatusForbidden, failure("This action is unauthorized."))
		}
	}
}

func TestShowAndUpdateProfile(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.SignUp(lina)
	const name = `<b>لينا</b> "O'Hara"; --`
	named := profile(body{"id": who.ID, "full_name": name})

	k.Get("/api/profile", who.Auth()).Is(ok, success("", profile(body{"id": who.ID})))
	k.Put("/api/profile", body{"full_name": name}, who.Auth()).Is(ok, success(profileUpdated, named))
	k.Put("/api/profile", body{"full_name": " ", "avatar": nil}, who.Auth()).Is(ok, success(profileUpdated, named))
	k.Put("/api/profile", body{"full_name": strings.Repeat("a", 256)}, who.Auth()).
		Is(unprocessable, invalid("full_name", "The full name field must not be greater than 255 characters."))
	k.Put("/api/profile", body{"full_name": "Other", "avatar": "unknown"}, who.Auth()).
		Is(unprocessable, invalid("avatar", "The avatar must be the id of an image that you uploaded."))
	k.Get("/api/profile", who.Auth()).Is(ok, success("", named))
}

func TestAnAccountFromAnotherAPIHasAProfile(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.Create(user.User{Name: "Omar", Surname: "Nasser", Email: "omar@example.org", Role: user.RoleCustomer}).Auth()
	want := body{"full_name": "Omar Nasser", "email": "omar@example.org", "phone": nil, "phone_code": nil}

	k.Get("/api/profile", auth).Is(ok, success("", profile(want)))
	want["full_name"] = "Abu Karim"
	k.Put("/api/profile", body{"full_name": "Abu Karim"}, auth).Is(ok, success(profileUpdated, profile(want)))
	k.Post("/api/token/refresh", nil, auth).Is(http.StatusUnauthorized, failure("Unauthenticated."))
}

func TestUpdateLocation(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.SignUp(lina)
	const path = "/api/profile/update/location"

	for want, sent := range map[types.GeoPoint]body{
		{Lat: 33.5138, Lon: 36.2765}: {"lat": 33.5138, "lng": "36.2765"},
		{Lat: 35.5, Lon: 35.8}:       {"lat": "٣٥٫٥", "lng": "۳۵.۸"},
		{Lat: -90, Lon: 180}:         {"lat": -90, "lng": 180},
		{}:                           {"lat": 0, "lng": 0},
	} {
		k.Post(path, sent, who.Auth()).Is(ok, success("Location updated successfully", profile(nil)))
		record, err := k.Server.FindRecordById(user.Collection, who.ID)
		testkit.Must(t, err)
		if got := record.GetGeoPoint("location"); got != want {
			t.Errorf("%v was stored as %v", sent, got)
		}
	}

	k.Post(path, nil, who.Auth()).Is(unprocessable, invalid("lat", "The lat field is required.", "lng", "The lng field is required."))
	k.Post(path, body{"lat": 90.01, "lng": -181}, who.Auth()).Is(unprocessable, invalid(
		"lat", "The lat field must be between -90 and 90.", "lng", "The lng field must be between -180 and 180."))
	for _, lat := range []string{"north", "NaN", "Inf", "0x10", "1_0", "1e999"} {
		k.Post(path, body{"lat": lat, "lng": 0}, who.Auth()).Is(unprocessable, invalid("lat", "The lat field must be a number."))
	}
}

func TestSwitchLanguageAndNotificationsThenDelete(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.SignUp(lina).Auth()

	for _, locale := range []string{"en", "ar"} {
		k.Post("/api/profile/language/switch/"+locale, nil, auth).Is(ok, success("Language updated successfully", profile(body{"locale": locale})))
	}
	for _, locale := range []string{"fr", "%ff", "%20"} {
		k.Post("/api/profile/language/switch/"+locale, nil, auth).Is(unprocessable, invalid("locale", "The selected locale is invalid."))
	}
	for _, on := range []bool{true, false} {
		k.Put("/api/profile/notification/switch", nil, auth).Is(ok, success("Notifications updated successfully", profile(body{"is_notify": on})))
	}
	k.Post("/api/profile/delete/account", nil, auth).Is(ok, success("Account deleted successfully", nil))
	k.Post("/api/profile/delete/account", nil, auth).Is(http.StatusUnauthorized, failure("Unauthenticated."))
}

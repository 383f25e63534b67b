package doors_test

import (
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAForeignPhoneSignsInWithoutItsPlus(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Create(user.User{Phone: "+4915123456789"})
	k.Create(user.User{Phone: "+9613123456"}) // its digits also fit the syrian API's pattern
	k.Create(user.User{Phone: "+944567890"})  // its digits are a Syrian mobile
	for _, door := range [][2]string{
		{"/api/v1/auth/login", "username"}, {"/api/login", "credential"}, {"/api/login", "phone_number"},
		{"/api/auth/login", "phone"}, {"/api/collections/users/auth-with-password", "identity"},
	} {
		for typed, opens := range map[string]bool{"4915123456789": true, "٤٩ ١٥١ ٢٣٤٥٦٧٨٩": true, "9613123456": true, "944567890": false} {
			reply := k.Post(door[0], body{door[1]: typed, "password": testkit.Password}, testkit.AsClient)
			doors.Equal(t, typed+" as "+door[1], reply.Status < http.StatusBadRequest, opens)
		}
	}
	k.Post("/api/auth/login", body{"phone": "4915123456789", "phone_code": "963", "password": testkit.Password}, testkit.AsClient).
		Expect(http.StatusUnauthorized)
}

func TestOfAUsernameAndAPhoneWithoutItsPlusTheFirstWhosePasswordFitsWins(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on"))
	const digits, other = "4915123456789", "another password"
	k.Create(user.User{Name: "by phone", Phone: "+" + digits})
	named := k.Create(user.User{Name: "by username", Username: digits})
	login := func(typed, password string) *testkit.Reply {
		return k.Post("/api/v1/auth/login", body{"username": typed, "password": password})
	}

	doors.Equal(t, "both fit", login(digits, testkit.Password).Text("data.user.name"), "by username")
	k.Edit(named.ID, body{"password": other})
	doors.Equal(t, "the phone's fits", login(digits, testkit.Password).Text("data.user.name"), "by phone")
	doors.Equal(t, "the username's fits", login(digits, other).Text("data.user.name"), "by username")

	// Leaving the plus out gives a guesser no fresh budget.
	for range 5 {
		login("+"+digits, "wrong").Expect(http.StatusUnauthorized)
	}
	login(digits, testkit.Password).Refused(http.StatusTooManyRequests, "too_many_logins")
}

package doors_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const phone = "+963944567890"

func spellings() []string {
	return []string{"0944567890", "944567890", "+963 944 567 890", "00963944567890", "٠٩٤٤٥٦٧٨٩٠", "+9630944567890", "963944567890+"}
}

func phoneDoors() []loginDoor {
	return slices.DeleteFunc(loginDoors(), func(d loginDoor) bool { return d.phoneKey == "" })
}

func TestDoorsAndSpellingsShareFiveFailuresAMinute(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on"))
	k.Create(user.User{Phone: phone})
	k.Create(user.User{Phone: "+963933000000"})

	for i, d := range phoneDoors() {
		d.try(k.Client, d.phoneKey, spellings()[i], "wrong").Refused(d.wrong, "invalid_credentials")
	}
	for _, d := range phoneDoors() {
		for _, typed := range spellings() {
			reply := d.try(k.Client, d.phoneKey, typed, testkit.Password).Refused(http.StatusTooManyRequests, "too_many_logins")
			doors.Equal(t, "Retry-After", reply.Header.Get("Retry-After"), "60")
		}
		d.try(k.Client, d.phoneKey, "0933000000", testkit.Password).Expect(d.ok)
		d.try(k.Client, d.phoneKey, phone, testkit.Password, testkit.From("203.0.113.9")).Expect(d.ok)
	}
	k.Advance(time.Minute)
	for _, d := range phoneDoors() {
		d.try(k.Client, d.phoneKey, phone, testkit.Password).Expect(d.ok)
	}
}

func TestAnUnknownEmailIsThrottledLikeAKnownOne(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on"))
	k.Create(user.User{Email: "known@example.org"})
	for _, local := range []string{"known", "unknown"} {
		for i, d := range loginDoors()[1:] {
			d.try(k.Client, d.emailKey, local+[]string{"@example.org", "@EXAMPLE.org "}[i%2], "wrong").Refused(d.wrong, "invalid_credentials")
		}
		for _, d := range loginDoors() {
			d.try(k.Client, d.emailKey, local+"@Example.Org", testkit.Password).Refused(http.StatusTooManyRequests, "too_many_logins")
		}
	}
}

func TestAllAddressesShareFiftyFailuresAnHourUntilACodeSignIn(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on"))
	k.Create(user.User{Phone: phone, PhoneProvenAt: k.Now()})
	for i := range 50 {
		d := phoneDoors()[i%5]
		d.try(k.Client, d.phoneKey, spellings()[i%7], "wrong", testkit.From(fmt.Sprint("203.0.113.", i))).Refused(d.wrong, "invalid_credentials")
	}
	k.Advance(time.Minute)
	for _, d := range phoneDoors() {
		d.try(k.Client, d.phoneKey, phone, testkit.Password).Refused(http.StatusTooManyRequests, "too_many_logins")
	}

	k.Post("/api/auth/code/send", body{"phone": phone}).Expect(http.StatusOK)
	k.Post("/api/auth/code/verify", body{"phone": phone, "code": k.Code(phone)}).Expect(http.StatusOK)
	for _, d := range phoneDoors() {
		d.try(k.Client, d.phoneKey, phone, testkit.Password).Expect(d.ok)
	}
}

func TestParallelGuessesGetNoMoreAnswers(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on"))
	k.Create(user.User{Phone: phone})
	replies := doors.Together(t, k.Client, 20, func(i int) doors.Call {
		d := phoneDoors()[i%5]
		return doors.Call{Path: d.path, Body: body{d.phoneKey: spellings()[i%7], "password": "wrong"}, Headers: []testkit.Header{testkit.AsClient}}
	})
	doors.Equal(t, "throttled", len(replies[http.StatusTooManyRequests]), 15)
}

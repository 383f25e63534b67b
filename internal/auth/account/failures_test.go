package account_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestFiveFailedLoginsAMinuteOverAllSpellingsAndDoors(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "RATE_LIMITS=on")
	who := a.SignUp(ownerPhone)

	for _, typed := range []string{"0944567890", "٠٩٤٤٥٦٧٨٩٠"} {
		a.Post("/api/auth/login", testkit.Body{"phone": typed, "password": rivalPassword}, testkit.AsClient).Expect(http.StatusUnauthorized)
	}
	a.Post("/api/login", testkit.Body{"credential": "944567890", "password": rivalPassword}).Expect(http.StatusUnauthorized)
	a.Post("/api/login", testkit.Body{"phone_number": "00963944567890", "password": rivalPassword}).Expect(http.StatusUnauthorized)
	a.Post("/api/v1/auth/login", testkit.Body{"username": ownerPhone, "password": rivalPassword}).Expect(http.StatusUnauthorized)
	a.Put("/api/profile/update-password", testkit.Body{"current_password": testkit.Password, "password": testkit.Password}, who.Auth()).
		Expect(http.StatusOK) // a stranger's guesses do not hold up the owner's session

	a.Advance(20 * time.Second)
	reply := a.login(ownerPhone, testkit.Password).Refused(http.StatusTooManyRequests, "too_many_logins").
		Is(http.StatusTooManyRequests, `{"data": null, "status": "fail", "message": "Too many login attempts. Try again in 40 seconds."}`)
	wantEqual(t, "Retry-After", reply.Header.Get("Retry-After"), "40")
	a.login(ownerPhone, testkit.Password, testkit.From("198.51.100.7")).Expect(http.StatusOK)

	a.Advance(40 * time.Second)
	a.login(ownerPhone, testkit.Password).Expect(http.StatusOK)
}

func TestFiftyFailedLoginsAnHourFromAnywhereUntilACodeClearsThem(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "RATE_LIMITS=on")
	for phone, clearFailures := range map[string]func(){
		ownerPhone: func() { a.regain(ownerPhone, testkit.Password) },
		sparePhone: func() { a.signInByCode(sparePhone) },
	} {
		a.SignUp(phone)
		for i := range 50 {
			a.login(phone, rivalPassword, testkit.From(fmt.Sprint("198.51.100.", i))).Expect(http.StatusUnauthorized)
		}
		a.login(phone, testkit.Password).Refused(http.StatusTooManyRequests, "too_many_logins")

		clearFailures()
		a.login(phone, testkit.Password).Expect(http.StatusOK)
	}
}

func TestACodeClearsOnlyTheFailuresOfWhatIsTheCallersOwn(t *testing.T) {
	t.Parallel()
	for name, stranger := range map[string]user.User{
		"the same email, unproven": {Phone: sparePhone, Email: ownerEmail},
		"the email as a username":  {Phone: sparePhone, Username: ownerEmail},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a := newMobileApp(t, "RATE_LIMITS=on")
			a.Create(user.User{Role: user.RoleAdmin, Email: ownerEmail})
			a.Create(stranger)
			guess := func() *testkit.Reply { return a.login(ownerEmail, rivalPassword, testkit.AsAdmin) }
			for range 5 {
				guess().Expect(http.StatusUnauthorized)
			}

			a.signInByCode(sparePhone)

			guess().Refused(http.StatusTooManyRequests, "too_many_logins")
		})
	}
}

func TestAResetLiftsALockOutHoweverTheLoginIsTyped(t *testing.T) {
	t.Parallel()
	for path, field := range map[string]string{
		"/api/auth/login": "phone", "/api/login": "credential", "/api/v1/auth/login": "username",
		"/api/collections/users/auth-with-password": "identity",
	} {
		t.Run(path, func(t *testing.T) {
			t.Parallel()
			a := newMobileApp(t, "RATE_LIMITS=on")
			a.SignUp(ownerPhone)
			for _, typed := range []string{"0944567890", ownerPhone} {
				login := func(password string) *testkit.Reply {
					return a.Post(path, testkit.Body{field: typed, "password": password}, testkit.AsClient)
				}
				for range 5 {
					login(rivalPassword)
				}
				login(testkit.Password).Refused(http.StatusTooManyRequests, "too_many_logins")

				a.regain(ownerPhone, testkit.Password)
				login(testkit.Password).Expect(http.StatusOK)
			}
		})
	}
}

func TestNoSMSCodeClearsTheFailuresOfAnAdminsPhone(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "RATE_LIMITS=on")
	a.Create(user.User{Role: user.RoleAdmin, Phone: ownerPhone})
	login := func(password string) *testkit.Reply {
		return a.Post("/api/v1/auth/login", testkit.Body{"username": ownerPhone, "password": password})
	}
	for range 5 {
		login(rivalPassword).Expect(http.StatusUnauthorized)
	}

	a.signInByCode(ownerPhone)

	login(testkit.Password).Refused(http.StatusTooManyRequests, "too_many_logins")
}

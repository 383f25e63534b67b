package pbauth_test

import (
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// refused compares the whole of an error in PocketBase's envelope.
func refused(t *testing.T, reply *testkit.Reply, status int, code, message string) {
	t.Helper()
	reply.Refused(status, code)
	equal(t, "message", reply.Text("message"), message)
	equal(t, "status in the body", reply.Value("status"), any(float64(status)))
	equal(t, "data", reply.Text("data"), "map[]")
}

func TestPasswordSignInTakesEveryIdentifier(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	a := k.Create(user.User{Phone: phone, Email: "lina@example.org", Username: "Lina"})

	for _, identity := range []string{phone, "0944 567 890", "٠٩٤٤٥٦٧٨٩٠", "00963944567890", " LINA@example.org ", "lina"} {
		reply := login(k, identity, password)
		got := accountOf(reply)
		equal(t, identity, got.ID, a.ID)
		equal(t, "email in the record", reply.Text("record.email"), "lina@example.org")
		k.Get("/api/profile", got.Auth()).Expect(http.StatusOK)
		for _, secret := range []string{"$2", "tokenKey", "password", "pbInternal"} {
			equal(t, "the reply holds "+secret, strings.Contains(reply.Body, secret), false)
		}
	}
	equal(t, "sessions", k.Count("sessions WHERE api = 'pocketbase' AND method = 'password'"), 6)

	refused(t, login(k, phone, "wrong"), http.StatusBadRequest, "invalid_credentials", "Failed to authenticate.")
	refused(t, login(k, "0944000000", password), http.StatusBadRequest, "invalid_credentials", "Failed to authenticate.")
	k.Post(users+"/auth-with-password", body{"identity": "lina", "identityField": "phone", "password": password}).Expect(http.StatusBadRequest)
	k.Post(users+"/auth-with-password", body{"identity": "0944567890", "identityField": "phone", "password": password}).Expect(http.StatusOK)

	setOptions(k, body{"passwordAuth": body{"identityFields": []string{"phone"}}}).Expect(http.StatusOK)
	login(k, "lina", password).Expect(http.StatusBadRequest)
	setOptions(k, body{"passwordAuth": body{"enabled": false}}).Expect(http.StatusOK)
	login(k, phone, password).Expect(http.StatusForbidden)
}

func TestPasswordSignInKnowsLongAndImportedPasswords(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	a := k.Create(user.User{Phone: phone})

	long := strings.Repeat("ك", 40)
	k.Do(http.MethodPatch, users+"/records/"+a.ID, body{"password": long + "1", "passwordConfirm": long + "1"}, k.Superuser()).
		Expect(http.StatusOK)
	login(k, phone, long+"2").Expect(http.StatusBadRequest)
	login(k, phone, long+"1").Expect(http.StatusOK)

	testkit.Must(t, store.Exec(k.Server, "UPDATE users SET password = ?", "pbkdf2_sha256$1000$saltsalt$1U0G63xxh5Z2qY8lMMzEa80eDLwvcYzGzoX8ytF0X4c="))
	login(k, phone, "from-django-1").Expect(http.StatusOK)
	equal(t, "rehashed", k.Count("users WHERE password LIKE '$2%'"), 1)
}

func TestPasswordSignInPassesTheGate(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	a := k.Create(user.User{Phone: phone})

	k.Edit(a.ID, body{"is_banned": true})
	login(k, phone, "wrong").Refused(http.StatusBadRequest, "invalid_credentials")
	refused(t, login(k, phone, password), http.StatusForbidden, "account_banned", "Your account is banned.")
	k.Edit(a.ID, body{"is_banned": false, "status": "disabled"})
	refused(t, login(k, phone, password), http.StatusForbidden, "account_disabled", "Your account is disabled.")
	k.Edit(a.ID, body{"status": "pending"})
	login(k, phone, password).Refused(http.StatusForbidden, "account_pending")
	k.Edit(a.ID, body{"status": "active", "deleted_at": k.Now()})
	refused(t, login(k, phone, password, testkit.Arabic), http.StatusBadRequest, "invalid_credentials", "بيانات الدخول غير صحيحة.")
}

func TestFailedSignInsShareOneBudgetWithTheAPIs(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on"))
	k.Create(user.User{Phone: phone})

	for range 3 {
		k.Post("/api/login", body{"credential": "0944567890", "password": "wrong"}).Expect(http.StatusUnauthorized)
	}
	for range 2 {
		login(k, phone, "wrong").Expect(http.StatusBadRequest)
	}
	reply := login(k, "944567890", password).Refused(http.StatusTooManyRequests, "too_many_logins")
	equal(t, "Retry-After", reply.Header.Get("Retry-After"), "60")

	k.Advance(time.Minute)
	login(k, phone, password).Expect(http.StatusOK)
}

func TestOneAddressCannotTryEveryAccount(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on", "REQUESTS_PER_MINUTE=2"))
	login(k, "one", password).Expect(http.StatusBadRequest)
	login(k, "two", password).Expect(http.StatusBadRequest)
	login(k, "three", password).Refused(http.StatusTooManyRequests, "rate_limited")
	login(k, "three", password, testkit.From("203.0.113.9")).Expect(http.StatusBadRequest)
}

func TestGuessesAtASuperusersPasswordAreLimited(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on"))
	k.Superuser()
	try := func(password string, address int) *testkit.Reply {
		return k.Post("/api/collections/_superusers/auth-with-password", body{"identity": "root@example.com", "password": password},
			testkit.From("203.0.113."+strconv.Itoa(address)))
	}

	for range 6 {
		try(password, 0).Expect(http.StatusOK)
	}
	for address := range 10 {
		for range 5 {
			try("wrong", address).Expect(http.StatusBadRequest)
		}
		try(password, address).Refused(http.StatusTooManyRequests, "too_many_logins")
	}
	try(password, 99).Refused(http.StatusTooManyRequests, "too_many_logins")
	k.Advance(time.Hour)
	try(password, 0).Expect(http.StatusOK)
}

func TestRefreshKeepsTheSessionAndTheCollectionsDuration(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	setOptions(k, body{"authToken": body{"duration": 600}}).Expect(http.StatusOK)
	k.Create(user.User{Phone: phone})
	old := accountOf(login(k, phone, password))

	k.Advance(9 * time.Minute)
	fresh := accountOf(k.Post(users+"/auth-refresh", nil, old.Auth()))
	k.Advance(2 * time.Minute)
	equal(t, "the old token opens", opens(k, old), false)
	equal(t, "the new token opens", opens(k, fresh), true)
	equal(t, "sessions", k.Count("sessions WHERE api = 'pocketbase'"), 1)

	k.Post("/api/logout", nil, fresh.Auth()).Expect(http.StatusOK)
	k.Post(users+"/auth-refresh", nil, fresh.Auth()).Expect(http.StatusUnauthorized)
}

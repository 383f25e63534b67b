package account_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	ownerPhone    = "+963944567890"
	sparePhone    = "+963955123456"
	ownerEmail    = "lina@example.org"
	rivalPassword = "not-the-owner-1"
)

// mobileApp reaches the rules as a phone app does. A "who" is a stored phone or an email.
type mobileApp struct{ *testkit.Kit }

func newMobileApp(t *testing.T, settings ...string) mobileApp {
	t.Helper()
	return mobileApp{testkit.New(t, testkit.Env("CODE_COOLDOWN=0s"), testkit.Env(settings...))}
}

func (mobileApp) fieldOf(who string) string {
	if who[0] == '+' {
		return "phone"
	}
	return "email"
}

func (a mobileApp) call(path, who string, body testkit.Body, headers ...testkit.Header) *testkit.Reply {
	body[a.fieldOf(who)] = who
	return a.Post(path, body, append([]testkit.Header{testkit.AsClient}, headers...)...)
}

func (a mobileApp) register(who, password string) *testkit.Reply {
	return a.call("/api/auth/register", who, testkit.Body{"password": password})
}

// start registers, and gives the code that comes.
func (a mobileApp) start(who, password string) string {
	a.register(who, password).Expect(http.StatusOK)
	return a.Code(who)
}

func (a mobileApp) verify(who, code string) *testkit.Reply {
	return a.call("/api/auth/verify", who, testkit.Body{"code": code})
}

func (a mobileApp) login(who, password string, headers ...testkit.Header) *testkit.Reply {
	return a.call("/api/auth/login", who, testkit.Body{"password": password}, headers...)
}

func (a mobileApp) forget(who string) {
	a.call("/api/password/forget", who, testkit.Body{}).Expect(http.StatusOK)
}

func (a mobileApp) reset(who, code, password string) *testkit.Reply {
	return a.call("/api/password/reset", who, testkit.Body{"code": code, "password": password})
}

// regain goes through forget and reset.
func (a mobileApp) regain(who, password string) {
	a.forget(who)
	a.reset(who, a.Code(who), password).Expect(http.StatusOK)
}

func (a mobileApp) askCode(who string) {
	a.call("/api/auth/code/send", who, testkit.Body{}).Expect(http.StatusOK)
}

func (a mobileApp) enterCode(who, code string) *testkit.Reply {
	return a.call("/api/auth/code/verify", who, testkit.Body{"code": code})
}

func (a mobileApp) signInByCode(who string) testkit.Account {
	a.askCode(who)
	return a.accountOf(a.enterCode(who, a.Code(who)))
}

func (mobileApp) accountOf(reply *testkit.Reply) testkit.Account {
	return testkit.Account{ID: reply.Expect(http.StatusOK).Text("data.id"), Token: reply.Text("data.token")}
}

// prove gives an account a phone or an email through the profile.
func (a mobileApp) prove(as testkit.Account, who string) {
	body := testkit.Body{"auth_type": a.fieldOf(who), "auth": who}
	a.Post("/api/profile/send/otp", body, as.Auth()).Expect(http.StatusOK)
	body["code"] = a.Code(who)
	a.Post("/api/profile/update/auth", body, as.Auth()).Expect(http.StatusOK)
}

// claim makes an account with nothing proven, as the other APIs' sign-ups do.
func (a mobileApp) claim(phone, email string) testkit.Account {
	return a.Create(user.User{Phone: phone, Email: email})
}

func (a mobileApp) profile(as testkit.Account) *testkit.Reply {
	return a.Get("/api/profile", as.Auth())
}

// sentTo counts the codes to a phone or an email.
func (a mobileApp) sentTo(who string) int {
	return a.Count("outbox WHERE recipient = ? AND code_id != ''", who)
}

// told lists the kinds of the notices to a phone or an email, in order.
func (a mobileApp) told(t *testing.T, who string) string {
	t.Helper()
	kinds, err := store.All(a.Server, store.Column[string], "SELECT kind FROM outbox WHERE recipient = ? AND code_id = '' ORDER BY rowid", who)
	testkit.Must(t, err)
	return strings.Join(kinds, " ")
}

// wantEqual reports a value that is not the wanted one.
func wantEqual[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

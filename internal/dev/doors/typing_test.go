package doors_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// loginEverywhere wants a login by email to succeed at every door, or at none.
func loginEverywhere(t *testing.T, k *testkit.Kit, address, password string, want bool) {
	t.Helper()
	for _, door := range [][2]string{
		{"/api/auth/login", "email"}, {"/api/login", "email"}, {"/api/login", "credential"}, {"/api/auth/login/", "email"},
		{"/api/v1/auth/login", "username"}, {"/api/collections/users/auth-with-password", "identity"},
	} {
		if reply := k.Post(door[0], testkit.Body{door[1]: address, "password": password}, testkit.AsClient); (reply.Status < 300) != want {
			t.Errorf("%v with %+q: %d %s", door, address, reply.Status, reply.Body)
		}
	}
}

func signUpByEmail(k *testkit.Kit, address, password string) *testkit.Reply {
	return k.Post("/api/register", testkit.Body{"email": address, "password": password, "password_confirmation": password})
}

func TestEverySpellingOfAnEmailIsOneAccount(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("CODE_COOLDOWN=0s"))
	for stored, spellings := range map[string][]string{
		"lina12@example.org":    {"\u200fLi\u200bna\u00ad١٢@exam\u2060ple.org\u00a0", "lina۱۲\u200d@example.org", "li\u00a0na12@\u202aexample.org"},
		"rené@example.org":      {"rene\u0301@example.org", "RENÉ@example.org"},
		"omar@مثال.example":     {"omar@مثال.example", "omar@xn--mgbh0fb.example"},
		"rana@xn--mgbh0fb.info": {"rana@xn--mgbh0fb.info", "rana@مثال.info"},
	} {
		doors.Equal(t, "stored", signUpByEmail(k, spellings[0], testkit.Password).Expect(http.StatusCreated).Text("user.email"), stored)
		for _, typed := range spellings {
			loginEverywhere(t, k, typed, testkit.Password, true)
			signUpByEmail(k, typed, testkit.Password).Refused(http.StatusUnprocessableEntity, "already_taken")
			inDashboard := testkit.Body{"email": typed, "password": testkit.Password, "passwordConfirm": testkit.Password}
			k.Post("/api/collections/users/records", inDashboard, k.Superuser()).Expect(http.StatusBadRequest)
		}
		last := spellings[len(spellings)-1]
		k.Post("/api/password/forget", testkit.Body{"email": last}, testkit.AsClient).Expect(http.StatusOK)
		k.Post("/api/password/reset", testkit.Body{"email": last, "code": k.Code(stored), "password": "another-one-1"}, testkit.AsClient).Expect(http.StatusOK)
	}
	doors.Equal(t, "accounts", k.Count("users"), 4)
}

func TestOlderAccountsWithSpellingsOfOneEmailKeepTheirOwn(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("CODE_COOLDOWN=0s"))
	plain, arabic := k.Create(user.User{Email: "a1@example.org"}), k.Create(user.User{Email: "other@example.org"})
	testkit.Must(t, k.SQL("UPDATE users SET email = 'a١@example.org', _email_key = 'a1@example.org' WHERE id = ?", arabic.ID))
	k.Restart()
	doors.Equal(t, "the note", strings.Contains(k.Next("spellings of one email"), "a1@example.org (id 1) and a١@example.org (id 2)"), true)

	for typed, who := range map[string]testkit.Account{"a1@example.org": plain, "a١@example.org": arabic} {
		body := testkit.Body{"email": typed, "password": testkit.Password}
		doors.Equal(t, "account", k.Post("/api/auth/login", body, testkit.AsClient).Text("data.id"), who.ID)
		k.Post("/api/password/forget", body, testkit.AsClient).Expect(http.StatusOK)
		body["code"] = k.Code(typed)
		k.Post("/api/password/reset", body, testkit.AsClient).Expect(http.StatusOK)
		doors.Equal(t, "address", k.User(who.ID).Email, typed)
	}
}

func TestAProviderVouchesOnlyForItsOwnMailbox(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	provider, owner := k.OAuth2(), k.Create(user.User{Email: "kim1@example.org"})
	for _, other := range []string{"kim١@example.org", "\u212aim1@example.org"} {
		doors.Equal(t, other+" opens it", provider.SignIn("oidc", testkit.Vouched(other, other)).Text("record.id") == owner.ID, false)
	}
	doors.Equal(t, "account", provider.SignIn("oidc", testkit.Vouched("kim", "Kim1@Example.org")).Text("record.id"), owner.ID)
}

func TestAPasswordOpensFromAnyKeyboard(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	const composed, decomposed = "\u0623حمد-2026-pw", "\u0627\u0654حمد-2026-pw"
	for address, set := range map[string]string{"a@example.org": composed, "b@example.org": decomposed} {
		signUpByEmail(k, address, set).Expect(http.StatusCreated)
		loginEverywhere(t, k, address, composed, true)
		loginEverywhere(t, k, address, decomposed, true)
		loginEverywhere(t, k, address, "\u0627حمد-2026-pw", false)
	}
}

func TestAPlusThatAFormLeftUnescapedIsPutBack(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	form := func(path, body string) *testkit.Reply {
		body += "&password=" + testkit.Password + "&password_confirmation=" + testkit.Password
		return k.Post(path, body, testkit.AsClient, testkit.Header{Name: "Content-Type", Value: "application/x-www-form-urlencoded"})
	}
	form("/api/auth/register", "phone=+4915123456789").Expect(http.StatusOK)
	form("/api/auth/verify", "phone=+49+151+23456789&code="+k.Code("+4915123456789")).Expect(http.StatusOK)
	doors.Equal(t, "email", form("/api/register", "email=a+b@example.com").Text("user.email"), "a+b@example.com")
	form("/api/v1/auth/login", "username=a+b@example.com").Expect(http.StatusOK)
	form("/api/collections/users/auth-with-password", "identity=a+b@example.com").Expect(http.StatusOK)

	doors.Equal(t, "a space before a number", form("/api/register", "phone_number=+0944567890").Text("user.phone_number"), "+963944567890")
	doors.Equal(t, "a space before an address", form("/api/register", "email=+c@example.com+").Text("user.email"), "c@example.com")
	signUpByEmail(k, "d e@example.com", testkit.Password).Expect(http.StatusUnprocessableEntity)
}

func TestLanguagesAreReadAsPhonesSendThem(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.SignUp("+963944567890")
	for tag, want := range map[string]string{"en_US": "en", "ar-SY": "ar", "EN-gb": "en"} {
		doors.Equal(t, tag, k.Post("/api/profile/language/switch/"+tag, nil, who.Auth()).Text("data.locale"), want)
	}
	for _, header := range []string{"ar-SY,en_US;q=x", "!!,ar;q=0.9,en;q=0.8", "ar_SY@calendar=x, en;q=0.5", ",;,ar"} {
		message := k.Get("/api/profile", testkit.Header{Name: "Accept-Language", Value: header}).Text("message")
		doors.Equal(t, header+" gets English", message == "Unauthenticated.", false)
	}
}

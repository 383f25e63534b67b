package doors_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func syrianForm(phone string) body {
	return body{"name": "Rana", "surname": "Haddad", "phone": phone, "date_of_birth": "1990-01-15", "gender": "female", "password": testkit.Password}
}

func basicForm(email string) body {
	return body{"email": email, "password": testkit.Password, "password_confirmation": testkit.Password}
}

func marketplaceForm(email string) body {
	return body{"full_name": "Rana Haddad", "email": email, "password": testkit.Password, "role": "customer"}
}

// speaker names the API whose envelope a failure has.
func speaker(reply *testkit.Reply) string {
	failure, _ := reply.Value("").(body)
	has := func(key string) bool { _, ok := failure[key]; return ok }
	switch {
	case failure["status"] == "fail":
		return "mobile"
	case has("success") && has("data"):
		return "v1"
	case has("success"):
		return "syrian"
	case has("error"):
		return "marketplace"
	case has("message") && !has("status"):
		return "basic"
	}
	return reply.Body
}

func TestEveryChoiceOfAPIsServesThoseAndNoOthers(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	all := []string{"mobile", "syrian", "basic", "marketplace", "v1"}
	for mask := 1; mask < 1<<len(all); mask++ {
		var on []string
		for i, name := range all {
			if mask&(1<<i) != 0 {
				on = append(on, name)
			}
		}
		k.Restart(testkit.Env("APIS=" + strings.Join(on, ",")))
		serves := func(names ...string) bool {
			return slices.ContainsFunc(names, func(name string) bool { return slices.Contains(on, name) })
		}
		answers := func(path string, form body, served bool, by string) {
			t.Helper()
			reply, about := k.Post(path, form), path+" under "+strings.Join(on, ",")
			doors.Equal(t, about+" is served", reply.Status != http.StatusNotFound, served)
			doors.Equal(t, about, speaker(reply), by)
		}

		for path, name := range map[string]string{
			"/api/auth/login": "mobile", "/api/password/forget": "mobile", "/api/auth/login/": "marketplace",
			"/api/auth/signup/": "marketplace", "/api/v1/auth/login": "v1", "/api/v1/users/1/ban": "v1",
		} {
			answers(path, body{}, serves(name), name)
		}
		answers("/api/logout", nil, serves("mobile", "syrian", "basic", "marketplace"), "basic")
		k.Get("/api/user").Is(http.StatusUnauthorized, `{"message": "Unauthenticated."}`)

		// One that is alone on the shared paths gets every body.
		forSyrian, forBasic := "syrian", "syrian"
		if serves("basic") {
			forBasic = "basic"
			if !serves("syrian") {
				forSyrian = "basic"
			}
		}
		for _, path := range []string{"/api/register", "/api/login"} {
			answers(path, body{"credential": "x"}, serves("syrian", "basic"), forSyrian)
			answers(path, body{"email": "x"}, serves("syrian", "basic"), forBasic)
		}
	}
}

func TestTheBodyPicksTheAPIOnSharedPaths(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for _, path := range []string{"/api/register", "/api/login", "/api/login/"} {
		for _, key := range []string{"surname", "phone", "date_of_birth", "gender", "credential"} {
			doors.Equal(t, key, speaker(k.Post(path, body{key: nil, "email": "x", "phone_number": "1", "password_confirmation": "x"})), "syrian")
		}
		for keys, want := range map[string]string{
			"name": "syrian", "name email": "syrian", "name phone_number": "syrian", "name password_confirmation": "syrian",
			"name email password_confirmation": "basic", "name phone_number password_confirmation": "basic",
		} {
			form := body{}
			for key := range strings.FieldsSeq(keys) {
				form[key] = nil
			}
			doors.Equal(t, keys, speaker(k.Post(path, form)), want)
		}
		for _, key := range []string{"email", "phone_number", "password_confirmation"} {
			doors.Equal(t, key, speaker(k.Post(path, body{key: ""})), "basic")
		}
		for _, other := range []any{nil, body{}, body{"password": "x"}, "{"} {
			doors.Equal(t, "anything else", speaker(k.Post(path, other)), "syrian")
		}
		form := testkit.Header{Name: "Content-Type", Value: "application/x-www-form-urlencoded"}
		doors.Equal(t, "a form", speaker(k.Post(path, "email=x", form)), "basic")
	}
}

func TestAnAccountOfOneAPISignsInThroughAll(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Post("/api/register", doors.With(syrianForm("0944567890"), "email", "syrian@example.org")).Expect(http.StatusCreated)
	k.Post("/api/register", basicForm("basic@example.org")).Expect(http.StatusCreated)
	k.Post("/api/auth/signup/", marketplaceForm("marketplace@example.org")).Expect(http.StatusCreated)

	for _, email := range []string{"syrian@example.org", "basic@example.org", "marketplace@example.org"} {
		for _, d := range loginDoors() {
			auth := testkit.Bearer(d.try(k.Client, d.emailKey, email, testkit.Password).Expect(d.ok).Text(d.tokenAt))
			doors.Equal(t, d.name, k.Get("/api/v1/auth/status", auth).Text("data.user.email"), email)
		}
	}
}

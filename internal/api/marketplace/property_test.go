package marketplace_test

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"golang.org/x/crypto/bcrypt"
	"pgregory.net/rapid"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// The numbers in this file are those of the contract's properties.

type member struct{ name, local, domain, contact, password, role string }

func members() *rapid.Generator[member] {
	return rapid.Custom(func(t *rapid.T) member {
		return member{
			name:     rapid.StringMatching(`[A-Za-zء-غ][A-Za-zء-غ '<>%-]{0,62}[a-zء-غ]`).Draw(t, "name"),
			local:    rapid.StringMatching(`[a-z][a-z0-9+_%]{0,12}`).Draw(t, "local"),
			domain:   rapid.StringMatching(`[a-z]{2,8}\.(com|sy)`).Draw(t, "domain"),
			contact:  rapid.StringMatching(`\+9639[345][0-9]{7}`).Draw(t, "contact"),
			password: rapid.StringMatching(`[ -~ء-غ]{8,30}`).Draw(t, "password"),
			role:     rapid.SampledFrom([]string{"customer", "provider"}).Draw(t, "role"),
		}
	})
}

// forMembers tries a property on members whose emails all differ.
func forMembers(t *testing.T, name string, holds func(n int, m member)) {
	t.Log("property", name)
	doors.ForAll(t, members(), func(n int, m member) {
		m.local = fmt.Sprintf("%d.%s", n, m.local)
		holds(n, m)
	})
}

func (m member) email() string { return m.local + "@" + m.domain }

func (m member) form() body {
	return body{"full_name": m.name, "email": m.email(), "phone_number": m.contact, "password": m.password, "role": m.role}
}

func (m member) credentials() body { return body{"email": m.email(), "password": m.password} }

func (m member) shown(id int) body {
	return body{"id": id, "username": m.local, "email": m.email(), "role": strings.ToUpper(m.role), "full_name": m.name}
}

func keysOf(reply *testkit.Reply, path string) string {
	object, _ := reply.Value(path).(body)
	return strings.Join(slices.Sorted(maps.Keys(object)), " ")
}

func TestPropertiesOfMembers(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("JWT_SECRET="+secret))
	var (
		created, signedIn [doors.Cases]*testkit.Reply
		stored            [doors.Cases]*user.User
		refusals          [doors.Cases][]*testkit.Reply
	)
	refused := func(n int, reply *testkit.Reply, status int, want string) {
		t.Helper()
		refusals[n] = append(refusals[n], reply.Is(status, want))
	}

	forMembers(t, "2 sign-up answers 201 with the user", func(n int, m member) {
		created[n] = k.Post(signUp, m.form()).Is(http.StatusCreated, doors.JSON(doors.With(m.shown(n+1), "created_at", "<time>")))
	})
	forMembers(t, "1 sign-up stores the user", func(n int, m member) {
		u, err := user.ByNumber(k.Server, int64(n+1))
		testkit.Must(t, err)
		stored[n] = u
		doors.Equal(t, "stored", []string{u.FullName(), u.Email, string(u.Role)}, []string{m.name, m.email(), m.role})
	})
	forMembers(t, "3 a taken email is 409", func(n int, m member) {
		refused(n, k.Post(signUp, doors.With(m.form(), "email", strings.ToUpper(m.email()))),
			http.StatusConflict, doors.JSON(body{"error": "User with email '" + m.email() + "' already exists"}))
	})
	forMembers(t, "4 a taken username is 409", func(n int, m member) {
		refused(n, k.Post(signUp, doors.With(doors.With(m.form(), "email", "new."+m.email()), "username", m.local)),
			http.StatusConflict, doors.JSON(body{"error": "User with username '" + m.local + "' already exists"}))
	})
	forMembers(t, "5 invalid data is 400", func(n int, m member) {
		m.local = "new." + m.local
		missing := []string{"full_name", "email", "password", "role"}[n%4]
		refused(n, k.Post(signUp, doors.With(m.form(), missing, nil)), http.StatusBadRequest, invalid(missing, "Field '"+missing+"' is required"))
		refused(n, k.Post(signUp, doors.With(m.form(), "email", m.local+m.domain)), http.StatusBadRequest, invalid("email", "Enter a valid email address"))
		refused(n, k.Post(signUp, doors.With(m.form(), "password", string([]rune(m.password)[:1+n%7]))),
			http.StatusBadRequest, invalid("password", "Password must be at least 8 characters"))
	})
	doors.Equal(t, "accounts after the refusals", k.Count("users"), doors.Cases)

	forMembers(t, "6 passwords are hashed", func(n int, m member) {
		testkit.Must(t, bcrypt.CompareHashAndPassword([]byte(stored[n].PasswordHash), []byte(m.password)))
	})
	forMembers(t, "11 the right password signs in", func(n int, m member) {
		signedIn[n] = k.Post(login, m.credentials()).Is(http.StatusOK, doors.JSON(body{"token": "<jwt>", "user": m.shown(n + 1)}))
	})
	forMembers(t, "12 wrong credentials are 401", func(n int, m member) {
		const want = `{"error": "Invalid email or password"}`
		refused(n, k.Post(login, doors.With(m.credentials(), "password", m.password+" ")), http.StatusUnauthorized, want)
		refused(n, k.Post(login, doors.With(m.credentials(), "email", "no."+m.email())), http.StatusUnauthorized, want)
	})
	forMembers(t, "13 a missing login field is 400", func(n int, m member) {
		form, missing := m.credentials(), []string{"email", "password"}[n%2]
		delete(form, missing)
		refused(n, k.Post(login, form), http.StatusBadRequest, invalid(missing, "Field '"+missing+"' is required"))
	})
	forMembers(t, "14 login gives a valid JWT", func(n int, m member) {
		claims, err := claimsOf(k, signedIn[n].Text("token"), secret)
		testkit.Must(t, err)
		doors.Equal(t, "claims", []any{claims["user_id"], claims["email"], claims["role"]}, []any{float64(n + 1), m.email(), strings.ToUpper(m.role)})
	})
	forMembers(t, "15 login gives the user's fields", func(n int, _ member) {
		doors.Equal(t, "keys", keysOf(signedIn[n], "user"), "email full_name id role username")
	})
	forMembers(t, "16 successes have one structure", func(n int, _ member) {
		doors.Equal(t, "sign-up", keysOf(created[n], ""), "created_at email full_name id role username")
		doors.Equal(t, "login", keysOf(signedIn[n], ""), "token user")
	})
	forMembers(t, "17 every failure has an error", func(n int, m member) {
		refusals[n] = append(refusals[n],
			k.Post(signUp, "{"+m.name).Expect(http.StatusBadRequest),
			k.Get(login).Expect(http.StatusMethodNotAllowed),
			k.Post(signUp+m.domain, m.form()).Expect(http.StatusNotFound))
		for _, reply := range refusals[n] {
			sentence, _ := reply.Value("error").(string)
			doors.Equal(t, reply.Body+" has an error", sentence != "", true)
		}
	})
	forMembers(t, "18 every reply is JSON", func(n int, _ member) {
		for _, reply := range append(refusals[n], created[n], signedIn[n]) {
			doors.Equal(t, "Content-Type", reply.Header.Get("Content-Type"), "application/json")
		}
	})
	forMembers(t, "7 no reply holds a password or its hash", func(n int, m member) {
		for _, reply := range append(refusals[n], created[n], signedIn[n]) {
			shown := reply.Text("")
			doors.Equal(t, shown+" holds a secret", strings.Contains(shown, m.password) || strings.Contains(shown, stored[n].PasswordHash), false)
		}
	})
	forMembers(t, "20 the username comes from the email", func(n int, m member) {
		doors.Equal(t, "first", created[n].Text("username"), m.local)
		m.domain = "other." + m.domain
		doors.Equal(t, "second", k.Post(signUp, m.form()).Text("username"), m.local+"1")
	})
}

func TestProperties8And9EachRoleGetsItsProfile(t *testing.T) {
	t.Parallel()
	for role, nameField := range map[string]string{"customer": "full_name", "provider": "business_name"} {
		t.Run(role, func(t *testing.T) {
			t.Parallel()
			k := testkit.New(t)
			forMembers(t, "a linked profile", func(_ int, m member) {
				id := k.Post(signUp, doors.With(m.form(), "role", role)).Expect(http.StatusCreated).Text("id")
				doors.Equal(t, "profiles", k.Count(
					role+"s p JOIN users u ON u.id = p.user WHERE u.number = ? AND p."+nameField+" = ? AND p.phone_number = ?", id, m.name, m.contact), 1)
			})
			doors.Equal(t, "profiles of both kinds", k.Count("customers")+k.Count("providers"), doors.Cases)
		})
	}
}

func TestProperty10AFailedProfileRollsTheUserBack(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	breakProfiles(k)
	forMembers(t, "nothing is left", func(_ int, m member) {
		k.Post(signUp, m.form()).Is(http.StatusInternalServerError, `{"error": "Failed to create user profile"}`)
		doors.Equal(t, "rows", k.Count("users")+k.Count(m.role+"s")+k.Count("audit_events"), 0)
	})
}

func TestProperty19ThePhoneIsOptional(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	forMembers(t, "null, empty or absent", func(n int, m member) {
		form := doors.With(m.form(), "phone_number", []any{nil, "", " "}[n%3])
		if n%4 == 0 {
			delete(form, "phone_number")
		}
		k.Post(signUp, form).Expect(http.StatusCreated)
	})
	doors.Equal(t, "profiles", k.Count("customers WHERE phone_number = ''")+k.Count("providers WHERE phone_number = ''"), doors.Cases)
}

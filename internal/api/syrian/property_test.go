package syrian_test

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/bcrypt"
	"pgregory.net/rapid"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

type person struct{ name, surname, phone, email, born, gender, password string }

func people() *rapid.Generator[person] {
	names := rapid.StringMatching(`[A-Za-zء-غ][A-Za-zء-غ '<>%-]{0,30}[a-zء-غ]`)
	return rapid.Custom(func(t *rapid.T) person {
		return person{
			name:     names.Draw(t, "name"),
			surname:  names.Draw(t, "surname"),
			phone:    rapid.StringMatching(`9[0-9]{6}`).Draw(t, "phone"),
			email:    rapid.StringMatching(`[a-z][a-z0-9+_]{0,12}@[a-z]{2,8}\.(com|sy)`).Draw(t, "email"),
			born:     time.Date(1920, 1, rapid.IntRange(1, 36000).Draw(t, "day"), 0, 0, 0, 0, time.UTC).Format(time.DateOnly),
			gender:   rapid.SampledFrom([]string{"male", "female"}).Draw(t, "gender"),
			password: rapid.StringMatching(`[ -~ء-غ]{8,30}`).Draw(t, "password"),
		}
	})
}

// nth makes the phone and the email unlike those of any other n.
func (p person) nth(n int) person {
	p.phone, p.email = fmt.Sprintf("%s%03d", p.phone, n), fmt.Sprintf("%d.%s", n, p.email)
	return p
}

func (p person) form() body {
	return body{
		"name": p.name, "surname": p.surname, "phone": p.phone, "email": p.email,
		"date_of_birth": p.born, "gender": p.gender, "password": p.password,
	}
}

func (p person) signedIn(message string, id int) string {
	return doors.JSON(body{"success": true, "message": message, "data": body{"token": "<numbered>", "user": body{
		"id": id, "name": p.name, "surname": p.surname, "phone": p.phone, "email": p.email,
		"date_of_birth": p.born, "gender": p.gender, "created_at": "<time>",
	}}})
}

func documentedKit(t *testing.T) *testkit.Kit {
	return testkit.New(t, testkit.Env("SYRIAN_PHONE_RULE=documented"))
}

// The numbers are those of the contract's properties. These ones are about
// registered people, so they share them.
func TestPropertiesOfRegisteredPeople(t *testing.T) {
	t.Parallel()
	k := documentedKit(t)
	var registered, byEmail, byPhone [doors.Cases]*testkit.Reply
	doors.ForAll(t, people(), func(n int, p person) {
		p = p.nth(n)
		registered[n] = k.Post(register, p.form())
		byEmail[n] = k.Post(login, body{"credential": p.email, "password": p.password})
		byPhone[n] = k.Post(login, body{"credential": p.phone, "password": p.password})
	})
	property := func(name string, holds func(n int, p person)) {
		t.Log("property", name)
		doors.ForAll(t, people(), func(n int, p person) { holds(n, p.nth(n)) })
	}

	property("2 phones are unique", func(_ int, p person) {
		k.Post(register, doors.With(p.form(), "email", nil)).
			Is(http.StatusUnprocessableEntity, invalid(body{"phone": []string{"The phone has already been taken."}}))
		doors.Equal(t, "accounts", k.Count("users WHERE phone = ?", "+963"+p.phone), 1)
	})
	property("3 emails are unique", func(n int, p person) {
		p.phone, p.email = fmt.Sprintf("9000000%03d", 500+n), strings.ToUpper(p.email)
		k.Post(register, p.form()).Is(http.StatusUnprocessableEntity, invalid(body{"email": []string{"The email has already been taken."}}))
		doors.Equal(t, "accounts", k.Count("users WHERE email = lower(?)", p.email), 1)
	})
	property("4 passwords are stored as bcrypt", func(n int, p person) {
		u, err := user.ByNumber(k.Server, int64(n+1))
		testkit.Must(t, err)
		testkit.Must(t, bcrypt.CompareHashAndPassword([]byte(u.PasswordHash), []byte(p.password)))
	})
	property("5 registration gives a token", func(n int, p person) {
		token := registered[n].Is(http.StatusCreated, p.signedIn("Registration successful", n+1)).Text("data.token")
		doors.Equal(t, "its owner", k.Get("/api/v1/auth/status", testkit.Bearer(token)).Text("data.user.email"), p.email)
	})
	property("6 an @ makes the credential an email", func(n int, p person) {
		doors.Equal(t, "by email", byEmail[n].Text("data.user.phone"), p.phone)
		doors.Equal(t, "by phone", byPhone[n].Text("data.user.email"), p.email)
		other := []string{p.phone + "@", "@" + p.phone, strings.Replace(p.email, "@", "", 1)}[n%3]
		k.Post(login, body{"credential": other, "password": p.password}).Refused(http.StatusUnauthorized, "invalid_credentials")
	})
	property("7 login gives a token and the user", func(n int, p person) {
		for _, reply := range []*testkit.Reply{byEmail[n], byPhone[n]} {
			token := reply.Is(http.StatusOK, p.signedIn("Login successful", n+1)).Text("data.token")
			k.Get("/api/v1/auth/status", testkit.Bearer(token)).Expect(http.StatusOK)
		}
	})
	property("8 no reply holds the password", func(n int, p person) {
		for _, reply := range []*testkit.Reply{registered[n], byEmail[n], byPhone[n]} {
			shown := reply.Text("data.user")
			for _, secret := range []string{"password", "$2", p.password} {
				doors.Equal(t, shown+" holds "+secret, strings.Contains(shown, secret), false)
			}
		}
	})
}

func TestProperty1PhoneStartsWith9AndHas10Digits(t *testing.T) {
	t.Parallel()
	k, pattern, taken := documentedKit(t), regexp.MustCompile(`^9\d{9}$`), map[string]bool{}
	phones := rapid.StringMatching(`9[0-9]{9}|9[0-9]{8}|9[0-9]{10}|[0-8][0-9]{9}|\+9639[0-9]{8,9}|9[0-9]{8}[a-z]|[0-9]{1,14}`)
	doors.ForAll(t, phones, func(_ int, typed string) {
		reply := k.Post(register, doors.With(doors.With(ahmad(), "email", nil), "phone", typed))
		switch {
		case !pattern.MatchString(typed):
			reply.Is(http.StatusUnprocessableEntity, invalid(body{"phone": []string{documentedRule}}))
		case taken[typed]:
			reply.Refused(http.StatusUnprocessableEntity, "already_taken")
		default:
			doors.Equal(t, "phone", reply.Expect(http.StatusCreated).Text("data.user.phone"), typed)
			taken[typed] = true
		}
	})
	doors.Equal(t, "both outcomes were tried", len(taken) > 5 && len(taken) < 95, true)
}

func TestProperty9ErrorsAreListedByField(t *testing.T) {
	t.Parallel()
	k := documentedKit(t)
	type mistake struct{ field, value, sentence string }
	mistakes := rapid.SliceOfNDistinct(rapid.SampledFrom([]mistake{
		{"name", " ", "The name field is required."},
		{"surname", "", "The surname field is required."},
		{"phone", "0944", documentedRule},
		{"email", "at", "The email field must be a valid email address."},
		{"date_of_birth", "2999-01-01", "The date of birth field must be a date before today."},
		{"date_of_birth", "soon", "The date of birth field must be a valid date."},
		{"gender", "m", "The selected gender is invalid."},
		{"password", "short", "The password field must be at least 8 characters."},
	}), 1, 5, func(m mistake) string { return m.field })

	doors.ForAll(t, mistakes, func(n int, made []mistake) {
		form, errors := people().Example(n).nth(n).form(), body{}
		for _, m := range made {
			form[m.field], errors[m.field] = m.value, []string{m.sentence}
		}
		k.Post(register, form).Is(http.StatusUnprocessableEntity, invalid(errors))
	})
}

func TestProperty10GenderIsMaleOrFemale(t *testing.T) {
	t.Parallel()
	k := documentedKit(t)
	doors.ForAll(t, rapid.StringMatching(`male|female|[mM]ales?|(fe|FE)?male[a-z]|[a-zء-غ0-9]{1,8}`), func(n int, gender string) {
		reply := k.Post(register, doors.With(people().Example(n).nth(n).form(), "gender", gender))
		if gender == "male" || gender == "female" {
			doors.Equal(t, "gender", reply.Expect(http.StatusCreated).Text("data.user.gender"), gender)
		} else {
			reply.Is(http.StatusUnprocessableEntity, invalid(body{"gender": []string{"The selected gender is invalid."}}))
		}
	})
	doors.Equal(t, "both genders were tried", k.Count("(SELECT DISTINCT gender FROM users)"), 2)
}

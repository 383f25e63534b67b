package basic_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

type body = testkit.Body

const (
	register = "/api/register"
	login    = "/api/login"
	logout   = "/api/logout"

	incorrect = `{"message": "The provided credentials are incorrect."}`
)

func form(key, value, password string) body {
	return body{key: value, "password": password, "password_confirmation": password}
}

func TestContractExamples(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	const signedIn = `{"token": "<numbered>", "user": {
		"id": 1, "email": "example@example.com", "phone_number": null, "created_at": "<time>", "updated_at": "<time>"}}`
	good := form("email", "example@example.com", testkit.Password)

	k.Post(register, doors.With(good, "password_confirmation", "another one")).Is(http.StatusUnprocessableEntity, `{
		"message": "The password field confirmation does not match.",
		"errors": {"password": ["The password field confirmation does not match."]}}`)
	created := k.Post(register, good).Is(http.StatusCreated, signedIn)
	doors.Equal(t, "updated_at", created.Text("user.updated_at"), created.Text("user.created_at"))
	k.Post(register, good).Is(http.StatusUnprocessableEntity, `{
		"message": "The email has already been taken.", "errors": {"email": ["The email has already been taken."]}}`)

	first := created.Text("token")
	second := k.Post(login, body{"email": "example@example.com", "password": testkit.Password}).Is(http.StatusCreated, signedIn).Text("token")
	doors.Equal(t, "the tokens' ids", first[:2]+second[:2], "1|2|")
	k.Post(login, body{"email": "example@example.com", "password": "wrong"}).Is(http.StatusUnauthorized, incorrect)
	k.Post(login, body{"email": "nobody@example.com", "password": testkit.Password}).Is(http.StatusUnauthorized, incorrect)

	k.Post(logout, nil, testkit.Bearer(second)).Is(http.StatusOK, `{"message": "Tokens Revoked"}`)
	for _, token := range []string{first, second, "", "7|junk"} {
		k.Post(logout, nil, testkit.Bearer(token)).Is(http.StatusUnauthorized, `{"message": "Unauthenticated."}`)
	}
}

func TestErrorsAreSummedUpAsLaravelDoes(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("APIS=basic"))
	for _, path := range []string{register, login} {
		k.Post(path, body{}).Is(http.StatusUnprocessableEntity, `{
			"message": "The email field is required when phone number is not present. (and 2 more errors)",
			"errors": {
				"email": ["The email field is required when phone number is not present."],
				"phone_number": ["The phone number field is required when email is not present."],
				"password": ["The password field is required."]}}`)
		k.Post(path, doors.With(form("email", "nope", testkit.Password), "phone_number", strings.Repeat("1", 21))).
			Is(http.StatusUnprocessableEntity, `{
				"message": "The email field must be a valid email address. (and 1 more error)",
				"errors": {
					"email": ["The email field must be a valid email address."],
					"phone_number": ["The phone number field must not be greater than 20 characters."]}}`)
	}
	k.Post(register, body{"email": "a@example.com", "password": "short"}).Is(http.StatusUnprocessableEntity, `{
		"message": "The password field must be at least 8 characters. (and 1 more error)",
		"errors": {"password": ["The password field must be at least 8 characters.", "The password field confirmation does not match."]}}`)
	for _, number := range []string{"- -", "a@b.sy"} {
		k.Post(register, form("phone_number", number, testkit.Password)).Is(http.StatusUnprocessableEntity, `{
			"message": "The phone number field format is invalid.", "errors": {"phone_number": ["The phone number field format is invalid."]}}`)
	}
}

func TestPhonesAreNormalisedOnlyWhenReal(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for i, c := range []struct{ typed, stored, again string }{
		{"0944 567 890", "+963944567890", "٠٠٩٦٣٩٤٤٥٦٧٨٩٠"},
		{"011 234 5678", "+963112345678", "+963112345678"},
		{"+62 812-3456-789", "+628123456789", "00628123456789"},
		{"(555) 01-02", "5550102", "555 0102"},
	} {
		want := doors.JSON(body{"token": "<numbered>", "user": body{
			"id": i + 1, "email": nil, "phone_number": c.stored, "created_at": "<time>", "updated_at": "<time>",
		}})
		k.Post(register, form("phone_number", c.typed, testkit.Password)).Is(http.StatusCreated, want)
		k.Post(login, body{"phone_number": c.again, "password": testkit.Password}).Is(http.StatusCreated, want)
		k.Post(register, form("phone_number", c.again, testkit.Password)).Is(http.StatusUnprocessableEntity, `{
			"message": "The phone number has already been taken.", "errors": {"phone_number": ["The phone number has already been taken."]}}`)
	}
}

func TestEveryCharacterOfALongPasswordCounts(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for email, letter := range map[string]string{"latin@example.com": "a", "arabic@example.com": "ك", "emoji@example.com": "🔑"} {
		password := strings.Repeat(letter, 255)
		k.Post(register, form("email", email, password+letter)).Is(http.StatusUnprocessableEntity, `{
			"message": "The password field must not be greater than 255 characters.",
			"errors": {"password": ["The password field must not be greater than 255 characters."]}}`)
		k.Post(register, form("email", email, password)).Expect(http.StatusCreated)
		k.Post(login, body{"email": email, "password": password}).Expect(http.StatusCreated)

		wrong := []string{password[:72], strings.Repeat(letter, 254), password + letter}
		for _, at := range []int{0, 17, 18, 35, 36, 71, 72, 128, 254} { // around bcrypt's 72 bytes, for each width
			wrong = append(wrong, strings.Repeat(letter, at)+"b"+strings.Repeat(letter, 254-at))
		}
		for _, guess := range wrong {
			k.Post(login, body{"email": email, "password": guess}).Is(http.StatusUnauthorized, incorrect)
		}
	}
}

func TestPasswordsAreNeitherTrimmedNorFolded(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Post(register, form("email", "a@example.com", " secret ١٢٣ ")).Expect(http.StatusCreated)
	for guess, status := range map[string]int{" secret ١٢٣ ": http.StatusCreated, "secret ١٢٣": http.StatusUnauthorized, " secret 123 ": http.StatusUnauthorized} {
		k.Post(login, body{"email": "a@example.com", "password": guess}).Expect(status)
	}
}

func TestAStarterKitsSignUpKeepsItsName(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	const signedIn = `{"token": "<numbered>", "user": {
		"id": 1, "name": "رنا حداد", "email": "rana@example.com", "phone_number": null, "created_at": "<time>", "updated_at": "<time>"}}`
	good := form("email", "rana@example.com", testkit.Password)

	k.Post(register, doors.With(good, "name", strings.Repeat("n", 256))).Refused(http.StatusUnprocessableEntity, "validation_failed")
	k.Post(register, doors.With(good, "name", "رنا حداد")).Is(http.StatusCreated, signedIn)
	k.Post(login, body{"email": "rana@example.com", "password": testkit.Password}).Is(http.StatusCreated, signedIn)
}

func TestInvisibleCharactersDoNotCountTowardAPhonesLength(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	pasted := func(number string) body {
		return form("phone_number", strings.Join(strings.Split(number, ""), "\u200e\u200b"), testkit.Password)
	}
	for _, path := range []string{register, login} {
		doors.Equal(t, path, k.Post(path, pasted("+963 (944) 567 - 890")).Expect(http.StatusCreated).Text("user.phone_number"), "+963944567890")
		k.Post(path, pasted("+963 (944) 567 - 8 90")).Refused(http.StatusUnprocessableEntity, "validation_failed")
	}
}

package syrian_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

type body = testkit.Body

const (
	register = "/api/register"
	login    = "/api/login"

	documentedRule = "The phone number must start with 9 and be 10 digits long."
)

func ahmad() body {
	return body{
		"name": "Ahmad", "surname": "Hassan", "phone": "9123456789", "email": "ahmad@example.com",
		"date_of_birth": "1990-01-15", "gender": "male", "password": testkit.Password,
	}
}

func invalid(errors body) string {
	return doors.JSON(body{"success": false, "message": "Validation failed", "errors": errors})
}

func TestContractExamples(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	signedIn := func(message string) string {
		return `{"success": true, "message": "` + message + `", "data": {"token": "<numbered>", "user": {
			"id": 1, "name": "Ahmad", "surname": "Hassan", "phone": "9123456789", "email": "ahmad@example.com",
			"date_of_birth": "1990-01-15", "gender": "male", "created_at": "` + k.Now().Format("2006-01-02T15:04:05") + `.000000Z"}}}`
	}
	token := k.Post(register, ahmad()).Is(http.StatusCreated, signedIn("Registration successful")).Text("data.token")
	doors.Equal(t, "the first token's id", token[:2], "1|")

	for _, credential := range []string{"ahmad@example.com", " AHMAD@example.com", "9123456789", "٩١٢٣٤٥٦٧٨٩"} {
		k.Post(login, body{"credential": credential, "password": testkit.Password}).Is(http.StatusOK, signedIn("Login successful"))
	}
	for credential, password := range map[string]string{"9123456789": "wrong", "9000000000": testkit.Password, "no@example.com": testkit.Password} {
		k.Post(login, body{"credential": credential, "password": password}).
			Is(http.StatusUnauthorized, `{"success": false, "message": "Invalid credentials"}`)
	}

	k.Restart(testkit.Env("SYRIAN_PHONE_RULE=documented"))
	k.Post(register, doors.With(ahmad(), "phone", "123")).Is(http.StatusUnprocessableEntity, `{
		"success": false, "message": "Validation failed", "errors": {
			"phone": ["The phone number must start with 9 and be 10 digits long."],
			"email": ["The email has already been taken."]}}`)
}

func TestEachRuleHasItsSentence(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Post(register, body{}).Is(http.StatusUnprocessableEntity, invalid(body{
		"name": []string{"The name field is required."}, "surname": []string{"The surname field is required."},
		"phone": []string{"The phone field is required."}, "date_of_birth": []string{"The date of birth field is required."},
		"gender": []string{"The gender field is required."}, "password": []string{"The password field is required."},
	}))
	k.Post(login, body{}).Is(http.StatusUnprocessableEntity, invalid(body{
		"credential": []string{"The credential field is required."}, "password": []string{"The password field is required."},
	}))

	for _, c := range []struct {
		field string
		value any
		want  string
	}{
		{"name", strings.Repeat("ن", 256), "The name field must not be greater than 255 characters."},
		{"surname", []int{1}, "The surname field must be a string."},
		{"email", "ahmad@", "The email field must be a valid email address."},
		{"date_of_birth", "1990-02-30", "The date of birth field must be a valid date."},
		{"date_of_birth", k.Now().Format(time.DateOnly), "The date of birth field must be a date before today."},
		{"date_of_birth", "03/04/1990", "The date of birth field is ambiguous: its day and month could be swapped. Write it as YYYY-MM-DD."},
		{"gender", "Male", "The selected gender is invalid."},
		{"password", "1234567", "The password field must be at least 8 characters."},
	} {
		k.Post(register, doors.With(ahmad(), c.field, c.value)).Is(http.StatusUnprocessableEntity, invalid(body{c.field: []string{c.want}}))
	}
	doors.Equal(t, "accounts", k.Count("users"), 0)
}

func TestInputsAreReadAsPeopleTypeThem(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Post(register, body{
		"name": " رنا ", "surname": "حداد", "phone": 944567890, "email": "", "date_of_birth": "١٥/٠١/١٩٩٠",
		"gender": "female", "password": testkit.Password, "role": "admin", "is_super": true,
	}, testkit.Arabic).Is(http.StatusCreated, `{"success": true, "message": "تم إنشاء الحساب بنجاح", "data": {"token": "<numbered>", "user": {
		"id": 1, "name": "رنا", "surname": "حداد", "phone": "944567890", "email": null,
		"date_of_birth": "1990-01-15", "gender": "female", "created_at": "<time>"}}}`)
	doors.Equal(t, "ordinary accounts", k.Count("users WHERE role = 'user' AND NOT is_super"), 1)

	k.Post(register, doors.With(ahmad(), "phone", "+963 944 567 890")).
		Is(http.StatusUnprocessableEntity, invalid(body{"phone": []string{"The phone has already been taken."}}))
	k.Post(register, doors.With(ahmad(), "email", nil)).Expect(http.StatusCreated) // a second account without an email
}

func TestThreePhoneRules(t *testing.T) {
	t.Parallel()
	documented := map[string]string{"9123456789": "9123456789", "٩٦٣١٢٣٤٥٦٧": "9631234567"}
	mobiles := map[string]string{"0944567890": "944567890", "933567890": "933567890", "+963 955 567 890": "955567890", "0501234567": "501234567"}
	neither := map[string]string{"0112345678": "", "+628123456789": "", "8123456789": "", "91234567890": "", "9123x56789": ""}

	for rule, c := range map[string]struct {
		takes, refuses []map[string]string
		errors         []string
	}{
		"either": {
			[]map[string]string{documented, mobiles}, []map[string]string{neither},
			[]string{documentedRule, "A Syrian mobile number such as 0944567890 is accepted too."},
		},
		"documented": {[]map[string]string{documented}, []map[string]string{mobiles, neither}, []string{documentedRule}},
		"real": {
			[]map[string]string{mobiles}, []map[string]string{documented, neither},
			[]string{"The phone number must be a Syrian mobile number such as 0944567890."},
		},
	} {
		t.Run(rule, func(t *testing.T) {
			t.Parallel()
			k := testkit.New(t, testkit.Env("SYRIAN_PHONE_RULE="+rule))
			try := func(typed string) *testkit.Reply {
				return k.Post(register, doors.With(doors.With(ahmad(), "email", nil), "phone", typed))
			}
			for _, numbers := range c.takes {
				for typed, shown := range numbers {
					doors.Equal(t, typed, try(typed).Expect(http.StatusCreated).Text("data.user.phone"), shown)
					k.Post(login, body{"credential": shown, "password": testkit.Password}).Expect(http.StatusOK)
				}
			}
			for _, numbers := range c.refuses {
				for typed := range numbers {
					try(typed).Is(http.StatusUnprocessableEntity, invalid(body{"phone": c.errors}))
				}
			}
		})
	}
}

func TestOnlyOneOfParallelSignUpsGetsThePhone(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	replies := doors.Together(t, k.Client, 10, func(int) doors.Call {
		return doors.Call{Path: register, Body: doors.With(ahmad(), "email", nil)}
	})
	doors.Equal(t, "refusals", len(replies[http.StatusUnprocessableEntity]), 9)
	for _, reply := range replies[http.StatusUnprocessableEntity] {
		reply.Is(http.StatusUnprocessableEntity, invalid(body{"phone": []string{"The phone has already been taken."}}))
	}
	doors.Equal(t, "accounts", k.Count("users"), 1)
}

func TestAConfirmationThatIsSentMustMatch(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Post(register, doors.With(ahmad(), "password_confirmation", testkit.Password+" ")).
		Is(http.StatusUnprocessableEntity, invalid(body{"password": []string{"The password field confirmation does not match."}}))
	k.Post(register, doors.With(ahmad(), "password_confirmation", testkit.Password)).Expect(http.StatusCreated)
}

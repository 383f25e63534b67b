package mobile_test

import (
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const unreachable = "We cannot send codes to this phone number: there is no SMS route to it."

func TestEverySpellingOfAPhoneIsOneAccount(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("CODE_COOLDOWN=0s"))
	for _, c := range []struct{ typed, dialCode, national string }{
		{"0944567890", "963", "944567890"},
		{"944567890", "963", "944567890"},
		{"+963 944 567 890", "963", "944567890"},
		{"00963944567890", "963", "944567890"},
		{"963944567890", "963", "944567890"},
		{"+9630944567890", "963", "944567890"},
		{"+963 (0) 944-567-890", "963", "944567890"},
		{"٠٩٤٤٥٦٧٨٩٠", "963", "944567890"},
		{"۰۹۴۴۵۶۷۸۹۰", "963", "944567890"},
		{"\u202d+963 944 567 890\u202c", "963", "944567890"},
		{"0944\u202f567\u00a0890\u200f", "963", "944567890"},
		{"963944567890+", "963", "944567890"},
		{"963123456", "963", "963123456"},
		{"0501234567", "963", "501234567"},
		{"+628123456789", "62", "8123456789"},
	} {
		stored := "+" + c.dialCode + c.national
		want := profile(body{"phone": c.national, "phone_code": c.dialCode, "token": "<jwt>"})

		asClient(k, "/api/auth/register", body{"phone": c.typed, "password": password}).Expect(ok)
		asClient(k, "/api/auth/verify", body{"phone": c.typed, "code": k.Code(stored)}).
			Is(ok, success("Your account has been activated successfully", want))
		asClient(k, "/api/auth/register", body{"phone": stored, "password": password}).Refused(unprocessable, "already_taken")
		asClient(k, "/api/password/forget", body{"phone": c.typed}).Expect(ok)
		asClient(k, "/api/password/verify", body{"phone": c.typed, "code": k.Code(stored)}).Expect(ok)
		logIn(k, c.national, body{"phone_code": c.dialCode}) // as a reply spells it
		k.Post("/api/profile/delete/account", nil, logIn(k, c.typed, nil).Auth()).Expect(ok)
	}
}

func TestARefusedPhoneIsToldWhy(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for typed, why := range map[string]string{
		"0112345678":     "The phone number must be a mobile number.",
		"09445678":       "The phone number is too short.",
		"09445678901234": "The phone number is too long.",
		"0944abc890":     "The phone number must not contain letters.",
		"9123456789":     unreachable,
	} {
		for _, path := range []string{"/api/auth/register", "/api/auth/send", "/api/password/forget", "/api/auth/code/send"} {
			asClient(k, path, body{"phone": typed, "password": password}).Is(unprocessable, invalid("phone", why))
		}
	}
	if n := k.Count("users") + k.Count("_codes"); n != 0 {
		t.Errorf("%d rows were stored", n)
	}
}

func TestPhoneCodeIsACountrysIDItsDialCodeOrItsISOCode(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.SignUp(lina)
	syria := k.Get("/api/countries").Text("data.0.id")

	for _, code := range []any{syria, "963", 963, "+963", "SY", "sy", "٩٦٣", "", nil} {
		logIn(k, "0944567890", body{"phone_code": code})
	}
	logIn(k, lina, body{"phone_code": "TR"}) // a number with a plus names its own country

	k.SignUp("+905321234567")
	logIn(k, "0532 123 45 67", body{"phone_code": "TR"})
	asClient(k, "/api/auth/login", body{"phone": "0532 123 45 67", "password": password}).Expect(http.StatusUnauthorized)
}

func TestCountriesAreNamedInBothLanguagesWithSyriaFirst(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for language, name := range map[string]string{"en": "Syria", "ar": "سوريا"} {
		reply := k.Get("/api/countries", testkit.Header{Name: "Accept-Language", Value: language})
		list := reply.Value("data").([]any)
		if len(list) < 200 {
			t.Fatalf("only %d countries", len(list))
		}
		want := []any{body{"id": "65de16f3-f03a-5b5c-9626-f2e7076d4e31", "name": name, "name_ar": "سوريا", "name_en": "Syria", "code": "SY", "phone_code": "963"}}
		for range list[1:] {
			want = append(want, body{"id": "<uuid>", "name": "<text>", "name_ar": "<text>", "name_en": "<text>", "code": "<text>", "phone_code": "<text>"})
		}
		reply.Is(ok, success("", want))
	}
}

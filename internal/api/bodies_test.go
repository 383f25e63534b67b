package api_test

import (
	"bytes"
	"io"
	"mime/multipart"
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const phone = "+963944567890"

func header(name, value string) testkit.Header { return testkit.Header{Name: name, Value: value} }

func typed(contentType string) testkit.Header { return header("Content-Type", contentType) }

func urlEncoded() testkit.Header { return typed("application/x-www-form-urlencoded") }

// failed is the mobile API's envelope of a failure.
func failed(message string) string {
	return `{"data": null, "status": "fail", "message": "` + message + `"}`
}

func multipartOf(t *testing.T, pairs ...string) (string, testkit.Header) {
	t.Helper()
	var content bytes.Buffer
	w := multipart.NewWriter(&content)
	for i := 0; i < len(pairs); i += 2 {
		testkit.Must(t, w.WriteField(pairs[i], pairs[i+1]))
	}
	testkit.Must(t, w.Close())
	return content.String(), typed(w.FormDataContentType())
}

func wantHeaders(t *testing.T, reply *testkit.Reply, want map[string]string) {
	t.Helper()
	for name, value := range want {
		if got := strings.Join(reply.Header.Values(name), ", "); got != value {
			t.Errorf("%s is %q, want %q", name, got, value)
		}
	}
}

func TestEveryFormOfBodyIsRead(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.SignUp(phone).Auth()
	parts, partsType := multipartOf(t, "full_name", "لينا in parts")

	for _, c := range []struct {
		body        string
		contentType testkit.Header
		want        string
	}{
		{`{"full_name": "لينا", "unknown": {"a": [1]}}`, typed("application/json; charset=utf-8"), "لينا"},
		{"\uFEFF" + `{"full_name": "after a BOM"}`, typed("application/json"), "after a BOM"},
		{`{"full_name": "\u0644\ud83d\ude00"}`, typed("application/vnd.api+json"), "ل😀"},
		{`{"full_name": "curl -d"}`, urlEncoded(), "curl -d"},
		{`{"full_name": "fetch"}`, typed("text/plain;charset=UTF-8"), "fetch"},
		{`{"full_name": "first", "full_name": "last"}`, typed(""), "last"},
		{`{"full_name": 12345678901234567890}`, typed("application/json"), "12345678901234567890"},
		{`{"full_name": "\u200f\t trimmed \u00a0\n"}`, typed("application/json"), "trimmed"},
		{"full_name=first&full_name=%D9%84+a;b%26c", urlEncoded(), "ل a;b&c"},
		{"full_name=no+type", typed(""), "no type"},
		{parts, partsType, "لينا in parts"},
	} {
		if got := k.Put("/api/profile", c.body, auth, c.contentType).Expect(http.StatusOK).Text("data.full_name"); got != c.want {
			t.Errorf("%q was read as %q, want %q", c.body, got, c.want)
		}
	}
}

func TestABrokenFormIsNamed(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	parts, partsType := multipartOf(t, "phone", phone)
	garbled, garbledType := multipartOf(t, "phone", "\xff")

	for _, c := range []struct {
		body        string
		contentType testkit.Header
		want        string
	}{
		{"phone=%zz", urlEncoded(), "is not a valid URL-encoded form"},
		{"phone=%ff", urlEncoded(), "is not valid UTF-8"},
		{"phone=%00", urlEncoded(), "contains a NUL character"},
		{"phone=1", typed("application/json"), "is not valid JSON"},
		{strings.Repeat("[", 60_000), typed("application/json"), "is not valid JSON"},
		{parts[:len(parts)-10], partsType, "is not a valid multipart form"},
		{parts, typed("multipart/form-data"), "is not a valid multipart form"},
		{garbled, garbledType, "is not valid UTF-8"},
		{"<phone/>", typed("application/xml"), "must be JSON, a URL-encoded form or a multipart form"},
	} {
		k.Post("/api/auth/code/send", c.body, c.contentType).Is(http.StatusBadRequest, failed("The request body "+c.want+"."))
	}
}

func TestNumbersStandForStrings(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("TEST_NUMBERS="+phone+"=004217"))

	k.Post("/api/auth/register", `{"phone": 944567890, "phone_code": 963, "password": 31415926535}`, testkit.AsClient).Expect(http.StatusOK)
	k.Post("/api/auth/verify", `{"phone": 963944567890, "code": 4217}`, testkit.AsClient).Expect(http.StatusOK)
	k.Post("/api/auth/login", `{"phone": "0944567890", "password": "31415926535"}`, testkit.AsClient).Expect(http.StatusOK)
}

func TestDigitsAreFoldedInCodesAndPasswordsAreLeftAlone(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("TEST_NUMBERS="+phone+"=123456"))
	const password = " سر ١٢٣٤ "
	k.Post("/api/auth/register", testkit.Body{"phone": phone, "password": password}, testkit.AsClient).Expect(http.StatusOK)
	k.Post("/api/auth/verify", testkit.Body{"phone": phone, "code": "\u200f١٢٣ ۴۵۶"}, testkit.AsClient).Expect(http.StatusOK)

	for tried, status := range map[string]int{password: http.StatusOK, "سر ١٢٣٤": http.StatusUnauthorized, " سر 1234 ": http.StatusUnauthorized} {
		k.Post("/api/auth/login", testkit.Body{"phone": phone, "password": tried}, testkit.AsClient).Expect(status)
	}
}

func TestAPostMayStandForAnotherMethod(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.SignUp(phone).Auth()
	parts, partsType := multipartOf(t, "_method", "PUT", "full_name", "parts")

	for want, reply := range map[string]*testkit.Reply{
		"json":   k.Post("/api/profile", `{"_method": "PUT", "full_name": "json"}`, auth),
		"form":   k.Post("/api/profile", "_method=put&full_name=form", auth, urlEncoded()),
		"parts":  k.Post("/api/profile", parts, auth, partsType),
		"query":  k.Post("/api/profile?_method=PUT", `{"full_name": "query"}`, auth),
		"header": k.Post("/api/profile", `{"full_name": "header"}`, auth, header("X-HTTP-Method-Override", "PUT")),
	} {
		if got := reply.Expect(http.StatusOK).Text("data.full_name"); got != want {
			t.Errorf("by %s: the name is %q", want, got)
		}
	}
	k.Get("/api/profile/delete/account?_method=POST", auth).Refused(http.StatusMethodNotAllowed, "method_not_allowed")
	k.Post("/api/profile", `{"_method": "DELETE"}`, auth).Refused(http.StatusMethodNotAllowed, "method_not_allowed")
}

func TestAnUnreadableBodyThatMayHoldTheMethodIsNamed(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.SignUp(phone).Auth()
	parts, partsType := multipartOf(t, "_method", "PUT", "avatar", strings.Repeat("a", 70_000))

	k.Post("/api/profile", parts, auth, partsType).Refused(http.StatusRequestEntityTooLarge, "body_too_large")
	k.Post("/api/profile", `{"_method": "PUT",`, auth).Refused(http.StatusBadRequest, "malformed_body")
}

func TestABodyMayBeExactly64KiBWithOrWithoutALength(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for size, want := range map[int]int{64 << 10: http.StatusUnprocessableEntity, 64<<10 + 1: http.StatusRequestEntityTooLarge} {
		content := "{}" + strings.Repeat(" ", size-2)
		k.Post("/api/auth/code/send", content).Expect(want)

		chunked, err := k.HTTP.Post(k.URL+"/api/auth/code/send", "application/json", io.MultiReader(strings.NewReader(content)))
		testkit.Must(t, err)
		testkit.Must(t, chunked.Body.Close())
		if chunked.StatusCode != want {
			t.Errorf("%d bytes in chunks: status %d, want %d", size, chunked.StatusCode, want)
		}
	}
}

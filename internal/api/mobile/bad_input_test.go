package mobile_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// stored sums up everything that a request could have written.
func stored(t *testing.T, k *testkit.Kit) string {
	t.Helper()
	var counts []int
	for _, table := range []string{"users", "sessions", "_tokens", "devices", "_codes", "_code_sends", "outbox", "media", "audit_events"} {
		counts = append(counts, k.Count(table))
	}
	changes, err := store.First(k.Server, store.Column[int], "SELECT coalesce(max(seq), 0) FROM _changes")
	testkit.Must(t, err)
	return encode(append(counts, changes))
}

func TestAnUnreadableBodyIsNamedOnEveryRouteAndStoresNothing(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.SignUp(lina).Auth()
	before := stored(t, k)

	const valid = `{"phone": "0955123456", "password": "open-sesame-7", "full_name": "`
	for _, r := range append(routes(k), api.Route{Method: http.MethodPost, Path: "/api/logout"}) {
		if r.Method == http.MethodGet || r.Upload {
			continue
		}
		for sent, message := range map[string]string{
			valid:                 "The request body is not valid JSON.",
			valid + `Omar"} more`: "The request body is not valid JSON.",
			valid + `\ud800"}`:    "The request body is not valid JSON.",
			`["0955123456"]`:      "The request body must be a JSON object.",
			`"text"`:              "The request body must be a JSON object.",
			valid + "\xc3\x28\"}": "The request body is not valid UTF-8.",
			valid + `O\u0000"}`:   "The request body contains a NUL character.",
		} {
			k.Do(r.Method, r.Path, sent, auth, testkit.AsClient).
				Is(http.StatusBadRequest, failure(message)).Refused(http.StatusBadRequest, "malformed_body")
		}
		k.Do(r.Method, r.Path, valid+strings.Repeat("a", 64<<10)+`"}`, auth, testkit.AsClient).
			Is(http.StatusRequestEntityTooLarge, failure("The request body is larger than 64 KiB."))
	}
	if after := stored(t, k); after != before {
		t.Errorf("the database went from %s to %s", before, after)
	}
}

func TestAWrongTypeIsNamedInEveryFieldAndStoresNothing(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.SignUp(lina).Auth()
	before := stored(t, k)

	const device = " device_token type agent_token"
	for route, fields := range map[string]string{
		"POST /api/auth/register":           "phone phone_code password full_name locale",
		"POST /api/auth/verify":             "phone phone_code code" + device,
		"POST /api/auth/login":              "phone phone_code password" + device,
		"POST /api/auth/send":               "phone phone_code",
		"POST /api/auth/code/send":          "phone phone_code locale",
		"POST /api/auth/code/verify":        "phone phone_code code full_name locale" + device,
		"POST /api/password/forget":         "phone phone_code",
		"POST /api/password/verify":         "phone phone_code code",
		"POST /api/password/reset":          "phone phone_code code password",
		"PUT /api/profile":                  "full_name avatar",
		"PUT /api/profile/update-password":  "current_password password",
		"PUT /api/profile/device":           device,
		"POST /api/profile/update/location": "lat lng",
		"POST /api/profile/send/otp":        "auth_type auth phone_code",
		"POST /api/profile/update/auth":     "auth_type auth phone_code code",
	} {
		method, path, _ := strings.Cut(route, " ")
		for field := range strings.FieldsSeq(fields) {
			kind := "a string"
			if field == "lat" || field == "lng" {
				kind = "a number"
			}
			for _, wrong := range []any{true, []string{"a"}, body{"a": 1}} {
				sent := body{
					"phone": omar, "password": password, "current_password": password, "code": wrongCode, "full_name": "Omar",
					"device_token": "push-1", "lat": 1, "lng": 1, "auth_type": "phone", "auth": omar,
				}
				sent[field] = wrong
				k.Do(method, path, sent, auth, testkit.AsClient).
					Is(unprocessable, invalid(field, "The "+strings.ReplaceAll(field, "_", " ")+" field must be "+kind+"."))
			}
		}
	}
	if after := stored(t, k); after != before {
		t.Errorf("the database went from %s to %s", before, after)
	}
}

func TestEveryKindOfEmptyBodyIsAFormWithNoFields(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for _, sent := range []any{nil, "", " \n", "{}", "[]", "null", "\uFEFF", `{"phone": null}`, `{"phone": " \u200f"}`} {
		asClient(k, "/api/password/forget", sent).Is(unprocessable, invalid("phone", "The phone field is required."))
	}
}

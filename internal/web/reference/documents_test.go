package reference_test

import (
	"fmt"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// served lists the routes that an API's document must have, each with whether it wants a token.
func served(k *testkit.Kit, name string) (all []string) {
	contract := slices.Contains(contracts(), name)
	for _, a := range k.Server.Front.APIs() {
		for _, r := range a.Routes {
			shared := a.Name == "logout" || r.Path == "/api/auth/mfa"
			if name == "v1" && r.Path == "/api/logout" { // it has its own
				continue
			}
			if a.Name == name || shared && contract {
				all = append(all, fmt.Sprintln(r.Method, r.Path, "token:", r.Access != api.Public && r.Access != api.Optional))
			}
		}
	}
	return all
}

func contracts() []string { return []string{"mobile", "syrian", "basic", "marketplace", "v1"} }

func TestDocumentsHaveExactlyTheRoutesThatAreServed(t *testing.T) {
	t.Parallel()
	for _, setting := range []string{"CODE_SIGN_IN=on", "CODE_SIGN_IN=off"} {
		k := testkit.New(t, testkit.Env(setting))
		for _, a := range k.Server.Front.APIs() {
			if a.Name == "logout" || a.Off {
				continue
			}
			var documented []string
			for _, r := range routesOf(load(t, k, a.Name)) {
				switch {
				case a.Name == "services": // its handlers judge their callers themselves
					documented = append(documented, fmt.Sprintln(r.Method, r.Path, "token:", false))
				case !isBare(r.Operation):
					documented = append(documented, fmt.Sprintln(r.Method, r.Path, "token:", needsToken(r.Operation)))
				}
			}
			routes := served(k, a.Name)
			for _, route := range slices.Concat(routes, documented) {
				if isServed := slices.Contains(routes, route); isServed != slices.Contains(documented, route) {
					t.Errorf("%s, %s: served %t, documented %t: %s", setting, a.Name, isServed, !isServed, route)
				}
			}
		}
	}
}

func TestDocumentsAreStrictAndNameEveryErrorCode(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	codes := map[string]bool{"method_not_allowed": true} // no operation's, by its nature
	for _, name := range documentsOf(k) {
		for id, r := range routesOf(load(t, k, name)) {
			if r.Operation.Summary == "" || len(r.Operation.Tags) != 1 {
				t.Errorf("%s %s needs a summary and a tag", name, id)
			}
			for status, ref := range r.Operation.Responses.Map() {
				where, headers := name+" "+id+" "+status, ref.Value.Headers
				if id != "check" || status != "200" { // a proxy reads only its headers
					wantStrict(t, where, ref.Value.Content["application/json"].Schema.Value)
				}
				if isBare(r.Operation) {
					continue
				}
				if headers["X-Request-Id"] == nil || (headers["X-Error-Code"] != nil) != (status >= "400") ||
					(headers["Retry-After"] != nil) != (status == "429" || status == "503") {
					t.Fatalf("%s has the headers %v", where, slices.Collect(maps.Keys(headers)))
				}
				if status >= "400" {
					for _, code := range headers["X-Error-Code"].Value.Schema.Value.Enum {
						codes[code.(string)] = true
					}
				}
			}
		}
	}

	source, err := os.ReadFile(filepath.Join(testkit.Root(), "internal", "auth", "fault", "fault.go"))
	testkit.Must(t, err)
	catalogue := map[string]bool{}
	for _, match := range regexp.MustCompile(`Code = "(\w+)"`).FindAllSubmatch(source, -1) {
		catalogue[string(match[1])] = true
	}
	if !maps.Equal(codes, catalogue) {
		t.Errorf("documented codes: %v\nthe catalogue: %v", slices.Sorted(maps.Keys(codes)), slices.Sorted(maps.Keys(catalogue)))
	}
}

func wantStrict(t *testing.T, where string, s *openapi3.Schema) {
	t.Helper()
	extra := s.AdditionalProperties
	closed := extra.Has != nil && !*extra.Has && (len(s.Required) > 0 || s.MinProps > 0)
	if s.Type.Is("object") && !closed && extra.Schema == nil && len(s.Enum) == 0 || s.Type == nil && len(s.OneOf) == 0 {
		t.Errorf("%s allows anything", where)
	}
	for key, inner := range s.Properties {
		wantStrict(t, where+"."+key, inner.Value)
	}
	for _, inner := range slices.Concat(s.OneOf, openapi3.SchemaRefs{s.Items}) {
		if inner != nil {
			wantStrict(t, where, inner.Value)
		}
	}
}

func TestReferenceFollowsTheSettings(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("APIS=v1,mobile", "PAGES=off", "MOBILE_PASSWORD_MAX=64"))

	page := k.Get("/docs/").Expect(http.StatusOK).Body
	for _, name := range append(contracts(), "account") {
		on, status := name == "mobile" || name == "v1" || name == "account", http.StatusNotFound
		if on {
			status = http.StatusOK
		}
		k.Get("/openapi/" + name + ".json").Expect(status)
		k.Get("/docs/?api=" + name).Expect(status)
		if strings.Contains(page, `"?api=`+name+`"`) != on {
			t.Errorf("%s is on: %t, but the page is\n%s", name, on, page)
		}
	}
	if got := k.Get("/openapi/mobile.json").Text("components.schemas.NewPassword.maxLength"); got != "64" {
		t.Errorf("the longest password is documented as %s", got)
	}
}

package reference_test

import (
	"bytes"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
)

const faultHeader = "X-Test-Fault"

// failOnRequest is a developer's middleware that raises the faults which no input can.
func failOnRequest(s *server.Server) {
	s.OnServe().BindFunc(func(e *core.ServeEvent) error {
		e.Router.BindFunc(func(e *core.RequestEvent) error {
			if code := e.Request.Header.Get(faultHeader); code != "" {
				return fault.Wait(fault.Code(code), time.Minute)
			}
			return e.Next()
		})
		return e.Next()
	})
}

// Every status of every operation must be met, and every example must have worked.
func TestRepliesAreAsDocumented(t *testing.T) {
	t.Parallel()
	for name, tc := range map[string]struct {
		api  string
		env  []string
		walk func(*contract)
	}{
		"mobile":       {"mobile", nil, walkMobile},
		"syrian":       {"syrian", nil, walkSyrian},
		"basic":        {"basic", nil, walkBasic},
		"basic, alone": {"basic", []string{"APIS=basic"}, walkBasic},
		"marketplace":  {"marketplace", nil, walkMarketplace},
		"v1":           {"v1", nil, walkV1},
		"account":      {"account", nil, walkAccount},
		"services":     {"services", nil, walkServices},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			k := testkit.New(t, testkit.Env(tc.env...), testkit.Setup(failOnRequest))
			c := &contract{Kit: k, t: t, routes: routesOf(load(t, k, tc.api)), seen: map[string]bool{}}
			tc.walk(c)

			role := user.RoleUser
			if tc.api == "v1" {
				role = user.RoleAdmin
			}
			c.token = k.Create(user.User{Email: "caller@example.com", Role: role}).Token
			banned := k.Create(user.User{Email: "banned@example.com", Role: role})
			k.Edit(banned.ID, testkit.Body{"is_banned": true})

			for id, route := range c.routes {
				failEveryWay(c, id, banned)
				for status := range route.Operation.Responses.Map() {
					if !c.seen[id+" "+status] {
						t.Errorf("%s never answered %s", id, status)
					}
				}
				for example := range examplesOf(route.Operation) {
					if !c.seen[id+" example "+example] {
						t.Errorf("the example %q of %s was never tried", example, id)
					}
				}
			}
		})
	}
}

// failEveryWay provokes the failures that need no knowledge of the operation.
func failEveryWay(c *contract, id string, banned testkit.Account) {
	route := c.routes[id]
	op, plain := route.Operation, call{}
	if isBare(op) {
		return
	}
	if names := slices.Sorted(maps.Keys(examplesOf(op))); len(names) > 0 {
		plain.example = names[len(names)-1]
	}
	with := func(h testkit.Header) call { return call{example: plain.example, headers: []testkit.Header{h}} }

	for status, code := range map[int]fault.Code{
		http.StatusForbidden: fault.Rejected, http.StatusTooManyRequests: fault.RateLimited,
		http.StatusInternalServerError: fault.Internal, http.StatusServiceUnavailable: fault.ServerBusy,
	} {
		c.refused(id, status, string(code), with(testkit.Header{Name: faultHeader, Value: string(code)}))
	}

	if needsToken(op) {
		c.refused(id, http.StatusUnauthorized, "unauthenticated", with(testkit.Bearer("")))
		c.refused(id, http.StatusUnauthorized, "unauthenticated", with(testkit.Bearer("eyJhbGciOiJIUzI1NiJ9.e30.c2ln")))
		if reply, _ := c.send(id, with(banned.Auth())); reply.Status < http.StatusBadRequest {
			c.t.Errorf("%s served a banned account", id)
		}
	}

	switch {
	case route.Method == http.MethodGet:
		c.refused(id, http.StatusBadRequest, "malformed_body", call{query: "?a=%zz"})
	case id != "uploadImage":
		c.refused(id, http.StatusBadRequest, "malformed_body", call{raw: []byte("{")})
		c.refused(id, http.StatusRequestEntityTooLarge, "body_too_large", call{raw: bytes.Repeat([]byte(" "), 64<<10+1)})
	}

	if op.Parameters.GetByInAndName("header", "Idempotency-Key") != nil {
		long := with(testkit.Header{Name: "Idempotency-Key", Value: strings.Repeat("k", 256)})
		long.param = "1"
		if reply, _ := c.send(id, long); reply.Header.Get("X-Error-Code") != "validation_failed" {
			c.t.Errorf("%s does not read Idempotency-Key: %d %s", id, reply.Status, reply.Body)
		}
	}
	if example := examplesOf(op)[plain.example]; example != nil {
		wrong := call{example: plain.example, set: testkit.Body{}, param: "1", headers: []testkit.Header{testkit.Arabic}}
		for key := range example {
			wrong.set[key] = []int{1}
		}
		if reply, _ := c.send(id, wrong); reply.Header.Get("X-Error-Code") != "validation_failed" {
			c.t.Errorf("%s took lists for its inputs: %d %s", id, reply.Status, reply.Body)
		}
	}
	if op.Parameters.GetByInAndName("path", "id") != nil {
		c.refused(id, http.StatusNotFound, "not_found", call{example: plain.example, param: "999"})
	}
}

package reference_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/web/overview"
)

func TestTheOverviewsRepliesAreAsDocumented(t *testing.T) {
	t.Parallel()
	const phone = "+963944567890"
	k := testkit.New(t, testkit.Env("SMS_COUNTRY_LIMITS=SY=100"))
	c := &contract{Kit: k, t: t, routes: routesOf(load(t, k, overview.Name)), seen: map[string]bool{}}
	lina := k.SignUp(phone)
	k.Post("/api/auth/send", testkit.Body{"phone": phone}, testkit.AsClient)
	k.Until("outbox WHERE state = 'waiting'", 0)
	testkit.Must(t, k.SQL("REPLACE INTO _standings VALUES ('*', 'console', TRUE, '[]')"))

	for id, queries := range map[string][2]string{"getSummary": {"?days=7", "?days=0"}, "getStory": {"?q=0944567890", "?q=09"}} {
		c.token = strings.TrimPrefix(k.Superuser().Value, "Bearer ")
		c.ok(id, call{query: queries[0]})
		c.refused(id, http.StatusBadRequest, "", call{query: queries[1]})
		c.token = lina.Token
		c.refused(id, http.StatusForbidden, "", call{query: queries[0]})
		c.token = ""
		c.refused(id, http.StatusUnauthorized, "", call{query: queries[0]})

		for status, response := range c.routes[id].Operation.Responses.Map() {
			wantStrict(t, id+" "+status, response.Value.Content["application/json"].Schema.Value)
			if !c.seen[id+" "+status] {
				t.Errorf("%s never answered %s", id, status)
			}
		}
	}
}

package reference_test

import (
	"net/http"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func walkServices(c *contract) {
	const service = "the-token-of-a-service"
	c.Restart(testkit.Env("JWT_ALG=ES256", "JWT_AUDIENCE=shop", "SERVICE_TOKEN="+service))
	c.token = c.SignUp(examplePhone).Token
	c.ok("listKeys", call{})
	c.ok("check", call{})
	c.refused("check", http.StatusForbidden, "forbidden", call{query: "?role=admin"})
	c.refused("introspect", http.StatusUnauthorized, "unauthenticated", call{})

	question := call{set: testkit.Body{"token": c.token}}
	c.token = service
	c.ok("introspect", question)
	c.ok("introspect", call{})
	c.refused("introspect", http.StatusBadRequest, "malformed_body", call{raw: []byte("{}")})
	c.refused("check", http.StatusUnauthorized, "unauthenticated", call{})
}

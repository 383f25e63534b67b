package reference_test

import (
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/fcmtest"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestThePushRoutesRepliesAreAsDocumented(t *testing.T) {
	t.Parallel()
	const phone, serviceToken = "+963944567890", "service-token-of-the-tests"
	k := testkit.New(t, testkit.Env(fcmtest.Start(t).Env()...), testkit.Env("SERVICE_TOKEN="+serviceToken), testkit.Setup(failOnRequest))
	c := &contract{Kit: k, t: t, routes: routesOf(load(t, k, "push")), seen: map[string]bool{}, token: serviceToken}

	lina := k.Create(user.User{Phone: phone, Notify: true})
	toLina := call{set: testkit.Body{"user": lina.ID}}
	c.ok("push", toLina)
	k.Post("/api/auth/login", testkit.Body{"phone": phone, "password": testkit.Password, "device_token": "push-token"}, testkit.AsClient)
	c.ok("push", toLina)
	c.refused("push", http.StatusNotFound, "not_found", call{})

	failEveryWay(c, "push", lina)
	for status := range c.routes["push"].Operation.Responses.Map() {
		if !c.seen["push "+status] {
			t.Errorf("it never answered %s", status)
		}
	}
}

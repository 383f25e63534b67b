package e2e_test

import (
	"context"
	"net/http"
	"os/exec"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// createNotes makes a collection whose rows only their owner sees, or anyone if they have none.
func createNotes(c *testkit.Client, operator testkit.Header) {
	const rule = "owner = @request.auth.id || owner = ''"
	c.Post("/api/collections", testkit.Body{"name": "notes", "listRule": rule, "viewRule": rule, "fields": []testkit.Body{
		{"name": "owner", "type": "text"}, {"name": "text", "type": "text"}, {"name": "file", "type": "file", "protected": true},
	}}, operator).Expect(http.StatusOK)
}

func TestTheJavaScriptSDKWorksUntilALogoutOrABan(t *testing.T) {
	modules := testkit.NodeModules(t)
	t.Parallel()
	p, operator := serveWithOperator(t)
	createNotes(p.Client, operator)

	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	out, err := exec.CommandContext(ctx, "node", "testdata/sdk.mjs", modules, p.URL, operator.Value).CombinedOutput()
	if err != nil || string(out) != "done\n" {
		t.Fatalf("%v\n%s", err, out)
	}
}

func TestATokenOfEachAPIPassesTheSameCollectionRule(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	const phone, email = "+963944567890", "lina@example.org"
	owner, stranger := k.Create(user.User{Phone: phone, Email: email}), k.Create(user.User{Email: "omar@example.org"})
	createNotes(k.Client, k.Superuser())
	note := "/api/collections/notes/records/" +
		k.Post("/api/collections/notes/records", testkit.Body{"owner": owner.ID}, k.Superuser()).Text("id")
	k.Get(note).Expect(http.StatusNotFound)
	k.Get(note, stranger.Auth()).Expect(http.StatusNotFound)

	for _, door := range []struct{ path, field, value, token string }{
		{"/api/auth/login", "phone", phone, "data.token"},
		{"/api/login", "credential", phone, "data.token"},
		{"/api/login", "email", email, "token"},
		{"/api/auth/login/", "email", email, "token"},
		{"/api/v1/auth/login", "username", email, "data.access_token"},
	} {
		reply := k.Post(door.path, testkit.Body{door.field: door.value, "password": testkit.Password}, testkit.AsClient)
		token := testkit.Bearer(reply.Text(door.token))
		k.Get(note, token).Expect(http.StatusOK)
		k.Get(note, testkit.Bearer(k.Post("/api/collections/users/auth-refresh", nil, token).Text("token"))).Expect(http.StatusOK)

		if refresh, ok := reply.Value("data.refresh_token").(string); ok {
			k.Get(note, testkit.Bearer(refresh)).Expect(http.StatusNotFound)
		}
		k.Post("/api/logout", nil, token).Expect(http.StatusOK)
		k.Get(note, token).Expect(http.StatusNotFound)
	}
}

package schema_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

func collection(t *testing.T, k *testkit.Kit, name string) *core.Collection {
	t.Helper()
	c, err := k.Server.FindCollectionByNameOrId(name)
	testkit.Must(t, err)
	return c
}

// importing sends every collection to the import API, with one replaced or, for nil, left out.
func importing(t *testing.T, k *testkit.Kit, name string, changed *core.Collection, deleteMissing bool) *testkit.Reply {
	t.Helper()
	all, err := k.Server.FindAllCollections()
	testkit.Must(t, err)
	all = slices.DeleteFunc(all, func(c *core.Collection) bool { return c.Name == name })
	if changed != nil {
		all = append(all, changed)
	}
	return k.Put("/api/collections/import", testkit.Body{"collections": all, "deleteMissing": deleteMissing}, k.Superuser())
}

func TestChangesThatWouldBreakOurCollectionsAreRefused(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	rana := k.SignUp("+963944000101")
	refused := func(reply *testkit.Reply, says string) {
		t.Helper()
		if message := reply.Expect(http.StatusBadRequest).Text("message"); !strings.Contains(message, says) {
			t.Errorf("%q does not say %q", message, says)
		}
	}
	for _, c := range []struct {
		name, says string
		change     func(c *core.Collection)
	}{
		{"sessions", "to be named sessions", func(c *core.Collection) { c.Name = "logins" }},
		{"sessions", "sessions.ip to stay", func(c *core.Collection) { c.Fields.RemoveByName("ip") }},
		{"sessions", "sessions.ip to stay", func(c *core.Collection) { c.Fields.GetByName("ip").SetId("another") }},
		{"users", "users.role to stay", func(c *core.Collection) { c.Fields.GetByName("role").SetName("kind") }},
		{"users", "users.role to hold as many", func(c *core.Collection) { c.Fields.GetByName("role").(*core.SelectField).MaxSelect = 2 }},
		{"users", "to allow pending", func(c *core.Collection) { c.Fields.GetByName("status").(*core.SelectField).Values = []string{"active"} }},
		{"users", "users.id to keep its form", func(c *core.Collection) { c.Fields.GetByName("id").(*core.TextField).Pattern = `^[a-z]+$` }},
		{"users", "to allow false", func(c *core.Collection) { c.Fields.GetByName("is_banned").(*core.BoolField).Required = true }},
		{"devices", "devices.user to behave", func(c *core.Collection) { c.Fields.GetByName("user").(*core.RelationField).CascadeDelete = false }},
		{"users", "idx_users_client_phone as it is", func(c *core.Collection) { c.RemoveIndex("idx_users_client_phone") }},
		{"sessions", "unique index one_each", func(c *core.Collection) { c.AddIndex("one_each", true, "user", "") }},
	} {
		changed := collection(t, k, c.name)
		c.change(changed)
		refused(k.Do(http.MethodPatch, "/api/collections/"+c.name, changed, k.Superuser()), c.says)
		refused(importing(t, k, c.name, changed, true), c.says)
	}
	refused(k.Do(http.MethodDelete, "/api/collections/sessions", nil, k.Superuser()), "cannot be deleted")
	refused(importing(t, k, "sessions", nil, true), "cannot be deleted")
	twin := collection(t, k, "sessions")
	twin.Id = "pbc_another"
	refused(importing(t, k, "sessions", twin, true), "cannot be deleted or replaced")

	k.Get("/api/profile", rana.Auth()).Expect(http.StatusOK)
}

func TestADevelopersOwnChangesPass(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	users := collection(t, k, "users")
	users.Fields.Add(&core.TextField{Name: "city"})
	users.Fields.GetByName("phone").SetHidden(true)
	users.AddIndex("by_city", false, "city", "")
	users.ListRule = nil
	k.Do(http.MethodPatch, "/api/collections/users", users, k.Superuser()).Expect(http.StatusOK)

	users.Fields.RemoveByName("city")
	users.RemoveIndex("by_city")
	importing(t, k, "users", users, true).Expect(http.StatusNoContent)
	importing(t, k, "sessions", nil, false).Expect(http.StatusNoContent)
	importing(t, k, "orders", core.NewBaseCollection("orders"), false).Expect(http.StatusNoContent)
	k.Do(http.MethodDelete, "/api/collections/orders", nil, k.Superuser()).Expect(http.StatusNoContent)

	k.Restart()
	if strings.Contains(k.Printed(), "Restored") {
		t.Error(k.Printed())
	}
}

func TestStartUpRestoresTriggersAndIndexes(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	rana := k.SignUp("+963944000101")
	const both = "sqlite_master WHERE type IN ('trigger', 'index')"
	whole := k.Count(both)
	users := collection(t, k, "users")
	users.RemoveIndex("idx_users_client_phone")
	users.Fields.RemoveByName("gender")
	testkit.Must(t, k.Server.Save(users))
	testkit.Must(t, store.Exec(k.Server, `DROP TRIGGER sessions_deleted; DROP INDEX idx_codes_user; DROP INDEX idx_sessions_user;
		DROP TRIGGER tokens_deleted; CREATE TRIGGER tokens_deleted AFTER DELETE ON _tokens BEGIN SELECT 1; END`))

	k.Restart()
	if printed := k.Printed(); k.Count(both) != whole || strings.Count(printed, "Restored") != 5 || !strings.Contains(printed, "users.gender is missing") {
		t.Fatal(printed)
	}
	users = collection(t, k, "users")
	users.Fields.Add(&core.SelectField{Name: "gender", Values: []string{"male", "female"}})
	k.Do(http.MethodPatch, "/api/collections/users", users, k.Superuser()).Expect(http.StatusOK)
	if k.Count(both) != whole {
		t.Error("the collection's description lacks the restored index")
	}
	k.Get("/api/profile", rana.Auth()).Expect(http.StatusOK)
	k.Post("/api/v1/auth/logout", nil, rana.Auth()).Expect(http.StatusOK)
	k.Get("/api/profile", rana.Auth()).Expect(http.StatusUnauthorized)
}

package pbauth_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

func TestOpenRulesDoNotOpenTheGuardedFields(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	enableBatch(t, k)
	a, b := k.Create(user.User{Phone: phone, Email: "lina@example.org"}), k.Create(user.User{Phone: "+963944567891"})
	own := users + "/records/" + a.ID
	k.Do(http.MethodPatch, own, body{"name": "Lina"}, a.Auth()).Expect(http.StatusForbidden)

	collection, err := k.Server.FindCollectionByNameOrId(user.Collection)
	testkit.Must(t, err)
	collection.CreateRule, collection.UpdateRule, collection.ManageRule = new(""), new(""), new("@request.auth.id != ''")
	collection.Fields.Add(&core.TextField{Name: "city"})
	testkit.Must(t, k.Server.Save(collection))
	testkit.Must(t, store.Exec(k.Server, "INSERT INTO media (id, user, file) VALUES ('mine', ?, 'a.png'), ('theirs', ?, 'b.png')", a.ID, b.ID))
	before := *k.User(a.ID)

	const date = "2030-01-01 00:00:00Z"
	for key, value := range (body{
		"role": "admin", "status": "disabled", "is_banned": true, "banned_until": date, "is_super": true, "deleted_at": date,
		"phone_verified_at": date, "email_verified_at": date, "verified": true, "phone": "+963944000111", "email": "x@example.org",
		"number": 77, "number+": 1, "role+": "admin", "password": "another-one-8", "avatar": "theirs", "avatar+": "theirs",
	}) {
		content := body{key: value, "name": "Changed", "passwordConfirm": "another-one-8", "oldPassword": password}
		reply := k.Do(http.MethodPatch, own, content, a.Auth()).Refused(http.StatusBadRequest, "validation_failed")
		reply.Text("data." + strings.TrimSuffix(key, "+") + ".message")
		batch(k, http.MethodPatch, own, content, a.Auth()).Expect(http.StatusBadRequest)
		content["id"] = a.ID
		batch(k, http.MethodPut, "/api/collections/USERS/records", content, a.Auth()).Expect(http.StatusBadRequest)
	}
	k.Do(http.MethodPatch, own, body{"password": ""}, a.Auth()).Expect(http.StatusBadRequest)
	equal(t, "the account", *k.User(a.ID), before)

	fresh := body{"phone": "+963944000111", "password": password, "passwordConfirm": password}
	k.Post(users+"/records", fresh).Refused(http.StatusForbidden, "forbidden")
	batch(k, http.MethodPost, users+"/records", fresh).Expect(http.StatusBadRequest)
	equal(t, "accounts", k.Count("users"), 2)

	// A client may send its whole record back.
	whole := k.Get(own, a.Auth()).Value("").(map[string]any)
	whole["city"], whole["name"], whole["avatar"] = "Homs", "Lina", "mine"
	k.Do(http.MethodPatch, own, whole, a.Auth()).Expect(http.StatusOK)
	equal(t, "edited", k.Count("users WHERE city = 'Homs' AND name = 'Lina' AND avatar = 'mine'"), 1)

	collection.Fields.RemoveByName("city") // neither our triggers nor our views are in the way
	testkit.Must(t, k.Server.Save(collection))
}

func TestASuperusersEditsBiteAndAreAudited(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	enableBatch(t, k)
	root, from := k.Superuser(), testkit.From("203.0.113.7")
	audited := func(reply *testkit.Reply, action string) {
		t.Helper()
		equal(t, action+" entries", k.Count(
			"audit_events WHERE action = ? AND api = 'dashboard' AND actor = 'superuser:root@example.com' AND ip = '203.0.113.7' AND request_id = ?",
			action, reply.Header.Get("X-Request-Id")), 1)
	}

	created := k.Post(users+"/records", body{"phone": "0944 567 890", "password": password, "passwordConfirm": password}, root, from)
	audited(created.Expect(http.StatusOK), "sign_up")
	equal(t, "phone", created.Text("phone"), phone)
	equal(t, "secrets on display", strings.Contains(created.Body, "tokenKey") || strings.Contains(created.Body, "$2"), false)
	own := users + "/records/" + created.Text("id")
	edit := func(fields body) *testkit.Reply { return k.Do(http.MethodPatch, own, fields, root, from) }
	edit(body{"phone": "12"}).Expect(http.StatusBadRequest).Text("data.phone.message")
	k.Post(users+"/records", body{"phone": "00963944567890", "password": password, "passwordConfirm": password}, root).
		Expect(http.StatusBadRequest).Text("data.phone.message")

	for _, c := range []struct {
		action string
		do     func() *testkit.Reply
	}{
		{"banned", func() *testkit.Reply { return batch(k, http.MethodPatch, own, body{"is_banned": true}, root, from) }},
		{"status_changed", func() *testkit.Reply { return edit(body{"status": "disabled"}) }},
		{"session_ended", func() *testkit.Reply {
			id := k.Get("/api/collections/sessions/records", root).Text("items.0.id")
			return k.Do(http.MethodDelete, "/api/collections/sessions/records/"+id, nil, root, from)
		}},
		{"session_ended", func() *testkit.Reply { return edit(body{"tokenKey:autogenerate": ""}) }},
		{"password_changed", func() *testkit.Reply { return edit(body{"password": password, "passwordConfirm": password}) }},
		{"purged", func() *testkit.Reply { return k.Do(http.MethodDelete, own, nil, root, from) }},
	} {
		edit(body{"is_banned": false, "status": "active"}).Expect(http.StatusOK)
		testkit.Must(t, store.Exec(k.Server, "DELETE FROM sessions"))
		a := accountOf(login(k, phone, password))
		audited(c.do(), c.action)
		equal(t, "the token opens after "+c.action, opens(k, a), false)
	}
}

func TestANewPhoneIsUnprovenThoughTheFormRoundedTheProof(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Advance(250 * time.Millisecond)
	a := k.SignUp(phone)
	rounded := k.User(a.ID).PhoneProvenAt.Truncate(time.Second)

	k.Do(http.MethodPatch, users+"/records/"+a.ID, body{"phone": "0944567891", "phone_verified_at": rounded}, k.Superuser()).
		Expect(http.StatusOK)
	equal(t, "proven", k.User(a.ID).Proven(user.FieldPhone), false)
}

func TestTheViewsCountEachDay(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	day := k.Now().Format(time.DateOnly)
	k.SignUp(phone)
	k.Post("/api/auth/register", body{"phone": "0944567891", "password": password}, testkit.AsClient).Expect(http.StatusOK)
	login(k, phone, password).Expect(http.StatusOK)
	login(k, phone, "wrong").Expect(http.StatusBadRequest)
	k.Advance(24 * time.Hour)
	login(k, phone, password).Expect(http.StatusOK)

	for path, want := range map[string]string{
		"sign_ups_by_day/records?fields=id,sign_ups,pending": "[map[id:" + day + " pending:1 sign_ups:2]]",
		"sign_ins_by_day/records?fields=sign_ins,accounts,failures&sort=id": "[map[accounts:1 failures:1 sign_ins:2] " +
			"map[accounts:1 failures:0 sign_ins:1]]",
	} {
		equal(t, path, k.Get("/api/collections/"+path, k.Superuser()).Text("items"), want)
		k.Get("/api/collections/" + path).Expect(http.StatusForbidden)
	}
	equal(t, "the app's name", k.Server.Settings().Meta.AppName, "Miftah")
}

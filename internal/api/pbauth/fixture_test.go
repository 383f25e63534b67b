package pbauth_test

import (
	"net/http"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const (
	users    = "/api/collections/users"
	phone    = "+963944567890"
	ownerIs  = "owner = @request.auth.id"
	password = testkit.Password
)

type body = testkit.Body

func login(k *testkit.Kit, identity, password string, headers ...testkit.Header) *testkit.Reply {
	return k.Post(users+"/auth-with-password", body{"identity": identity, "password": password}, headers...)
}

// opens reports whether a token is its account's auth, by the stock view rule of users.
func opens(k *testkit.Kit, a testkit.Account) bool {
	return k.Get(users+"/records/"+a.ID, a.Auth()).Status == http.StatusOK
}

func accountOf(reply *testkit.Reply) testkit.Account {
	reply.Expect(http.StatusOK)
	return testkit.Account{ID: reply.Text("record.id"), Token: reply.Text("token")}
}

func setOptions(k *testkit.Kit, options body) *testkit.Reply {
	return k.Do(http.MethodPatch, users, options, k.Superuser())
}

func record(t *testing.T, k *testkit.Kit, id string) *core.Record {
	t.Helper()
	r, err := k.Server.FindRecordById(user.Collection, id)
	testkit.Must(t, err)
	return r
}

// addNotes makes a collection whose rows only their owner sees, or anyone if they have none.
func addNotes(t *testing.T, k *testkit.Kit) *core.Collection {
	t.Helper()
	notes := core.NewBaseCollection("notes")
	notes.Fields.Add(
		&core.TextField{Name: "owner"}, &core.TextField{Name: "text"}, &core.FileField{Name: "file", Protected: true},
	)
	notes.ListRule, notes.ViewRule = new(ownerIs+" || owner = ''"), new(ownerIs)
	notes.CreateRule = new("@request.auth.id != '' && " + ownerIs)
	testkit.Must(t, k.Server.Save(notes))
	return notes
}

func addNote(t *testing.T, k *testkit.Kit, notes *core.Collection, fields body) *core.Record {
	t.Helper()
	note := core.NewRecord(notes)
	note.Load(fields)
	testkit.Must(t, k.Server.Save(note))
	return note
}

// enableBatch comes before any request, since PocketBase's log reads the settings without a lock.
func enableBatch(t *testing.T, k *testkit.Kit) {
	t.Helper()
	settings := k.Server.Settings()
	settings.Batch.Enabled = true
	testkit.Must(t, k.Server.Save(settings))
}

func batch(k *testkit.Kit, method, url string, content body, headers ...testkit.Header) *testkit.Reply {
	return k.Post("/api/batch", body{"requests": []body{{"method": method, "url": url, "body": content}}}, headers...)
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

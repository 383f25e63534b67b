package testkit

import (
	"context"
	"net/http"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// Password is that of every account that the kit makes.
const Password = "open-sesame-7"

// Account is someone who is signed in.
type Account struct {
	ID    string
	Token string
}

// Auth is the header that sends the account's token.
func (a Account) Auth() Header { return Bearer(a.Token) }

// SignUp registers and verifies a stored-form phone through the mobile API.
func (k *Kit) SignUp(phone string) Account {
	k.t.Helper()
	k.Post("/api/auth/register", Body{"phone": phone, "password": Password}, AsClient).Expect(http.StatusOK)
	reply := k.Post("/api/auth/verify", Body{"phone": phone, "code": k.Code(phone)}, AsClient).Expect(http.StatusOK)
	return Account{reply.Text("data.id"), reply.Text("data.token")}
}

// Create makes an active account, with an opaque token, without going through an API.
func (k *Kit) Create(profile user.User) Account {
	k.t.Helper()
	grant, err := k.Server.Core.Accounts.SignUp(context.Background(), account.SignUp{
		Profile: profile, Password: Password, Trusted: true, Session: &session.Request{Format: session.FormatPair},
	})
	Must(k.t, err)
	return Account{grant.User.ID, grant.Token}
}

// Edit saves fields of a users record, as a developer's code would.
func (k *Kit) Edit(userID string, fields Body) {
	k.t.Helper()
	record, err := k.Server.FindRecordById(user.Collection, userID)
	Must(k.t, err)
	record.Load(fields)
	Must(k.t, k.Server.Save(record))
}

// User reads an account. It is nil if there is none.
func (k *Kit) User(id string) *user.User {
	k.t.Helper()
	u, err := user.ByID(k.Server, id)
	Must(k.t, err)
	return u
}

// Superuser gives the header of a dashboard superuser, root@example.com.
func (k *Kit) Superuser() Header {
	k.t.Helper()
	const email = "root@example.com"
	record, err := k.Server.FindAuthRecordByEmail(core.CollectionNameSuperusers, email)
	if err != nil {
		superusers, err := k.Server.FindCachedCollectionByNameOrId(core.CollectionNameSuperusers)
		Must(k.t, err)
		hash, err := k.Server.Core.Accounts.Passwords.Hash(context.Background(), Password)
		Must(k.t, err)
		record = core.NewRecord(superusers)
		record.SetEmail(email)
		record.SetRaw(core.FieldNamePassword, &core.PasswordFieldValue{Hash: hash})
		Must(k.t, k.Server.Save(record))
	}
	token, err := record.NewAuthToken()
	Must(k.t, err)
	return Bearer(token)
}

// Count counts rows: Count("users WHERE phone = ?", phone).
func (k *Kit) Count(from string, args ...any) int {
	k.t.Helper()
	n, err := store.First(k.Server, store.Column[int], "SELECT count(*) FROM "+from, args...)
	Must(k.t, err)
	return n
}

// SQL runs a statement, which no hook sees.
func (k *Kit) SQL(query string, args ...any) error { return store.Exec(k.Server, query, args...) }

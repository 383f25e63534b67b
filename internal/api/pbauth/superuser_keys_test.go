package pbauth_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// fromTheDatabase is the superuser as someone with a copy of data.db can rebuild it.
func fromTheDatabase(t *testing.T, k *testkit.Kit) *core.Record {
	t.Helper()
	k.Superuser()
	stored, err := k.Server.FindCollectionByNameOrId(core.CollectionNameSuperusers)
	testkit.Must(t, err)
	root, err := k.Server.FindAuthRecordByEmail(stored, "root@example.com")
	testkit.Must(t, err)
	return root
}

// accepted says which of a record's tokens the server takes.
func accepted(t *testing.T, k *testkit.Kit, root *core.Record) string {
	t.Helper()
	sign := func(token string, err error) string {
		testkit.Must(t, err)
		testkit.Must(t, k.Server.ReloadCachedCollections()) // as PocketBase does when another process has changed one
		return token
	}
	var all []string
	if k.Get("/api/settings", testkit.Bearer(sign(root.NewAuthToken()))).Status == http.StatusOK {
		all = append(all, "auth")
	}
	if k.Get("/api/backups/none.zip?token="+sign(root.NewFileToken())).Status != http.StatusForbidden {
		all = append(all, "file")
	}
	reset := body{"token": sign(root.NewPasswordResetToken()), "password": "a-new-password", "passwordConfirm": "a-new-password"}
	if k.Post("/api/collections/_superusers/confirm-password-reset", reset).Status == http.StatusNoContent {
		all = append(all, "reset")
	}
	return strings.Join(all, " ")
}

func TestTheDatabaseAloneSignsNoSuperusersToken(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	equal(t, "forged tokens", accepted(t, k, fromTheDatabase(t, k)), "")

	signedIn := k.Post("/api/collections/_superusers/auth-with-password", body{"identity": "root@example.com", "password": password})
	k.Restart()
	k.Get("/api/settings", testkit.Bearer(signedIn.Text("token"))).Expect(http.StatusOK)
	root, err := k.Server.FindAuthRecordByEmail(core.CollectionNameSuperusers, "root@example.com")
	testkit.Must(t, err)
	equal(t, "the server's own tokens", accepted(t, k, root), "auth file reset")
}

func TestAnOlderFoldersSuperuserTokensWorkUntilTheKeysAreRotated(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	k.Superuser()
	testkit.Must(t, k.SQL("DELETE FROM _params WHERE id = 'miftah_superuser_keys'"))
	k.Restart()
	k.Next("miftah keys rotate")
	equal(t, "older tokens", accepted(t, k, fromTheDatabase(t, k)), "auth file reset")

	inUse := k.Superuser()
	if !testing.Short() {
		out, err := testkit.Command(t, testkit.Binary(t), k.Server.DataDir(), nil, "keys", "rotate").CombinedOutput()
		if err != nil || !strings.Contains(string(out), "sign in to the dashboard again") {
			t.Fatalf("%v: %s", err, out)
		}
		k.Get("/api/settings", inUse).Expect(http.StatusUnauthorized)
		equal(t, "older tokens", accepted(t, k, fromTheDatabase(t, k)), "")
	}
}

package pbauth_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/filesystem"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// addFile gives the address of a protected file, up to its token.
func addFile(t *testing.T, k *testkit.Kit, owner string) string {
	t.Helper()
	file, err := filesystem.NewFileFromBytes([]byte("private"), "a.txt")
	testkit.Must(t, err)
	note := addNote(t, k, addNotes(t, k), body{"owner": owner, "file": file})
	return "/api/files/notes/" + note.Id + "/" + note.GetString("file") + "?token="
}

func fileToken(k *testkit.Kit, auth testkit.Header) string {
	return k.Post("/api/files/token", nil, auth).Expect(http.StatusOK).Text("token")
}

func TestAFileTokenDiesWithItsSession(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	a, stranger := k.Create(user.User{Phone: phone}), k.Create(user.User{Phone: "+963944567891"})
	address, token := addFile(t, k, a.ID), fileToken(k, a.Auth())
	stateless, err := record(t, k, a.ID).NewFileToken()
	testkit.Must(t, err)

	equal(t, "the file", k.Get(address+token).Expect(http.StatusOK).Body, "private")
	k.Get(address + fileToken(k, k.Superuser())).Expect(http.StatusOK)
	for _, other := range []string{"", stateless, "x&token=" + stateless, a.Token, fileToken(k, stranger.Auth())} {
		k.Get(address + other).Expect(http.StatusNotFound)
		k.Do(http.MethodHead, address+other, nil).Expect(http.StatusNotFound)
	}
	equal(t, "a file token is a bearer", opens(k, testkit.Account{ID: a.ID, Token: token}), false)

	k.Edit(a.ID, body{"is_banned": true})
	k.Get(address + token).Expect(http.StatusNotFound)
	k.Edit(a.ID, body{"is_banned": false})
	k.Get(address + token).Expect(http.StatusOK)

	k.Advance(time.Hour)
	k.Get(address + token).Expect(http.StatusNotFound)
	token = fileToken(k, a.Auth())
	k.Post("/api/logout", nil, a.Auth()).Expect(http.StatusOK)
	k.Get(address + token).Expect(http.StatusNotFound)
}

func TestNoTokenLandsInTheRequestLog(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	a := k.Create(user.User{Phone: phone})
	address, token := addFile(t, k, a.ID), fileToken(k, a.Auth())

	k.Get(address + token).Expect(http.StatusOK)
	k.Get(address + fileToken(k, k.Superuser())).Expect(http.StatusOK)
	k.Get("/api/files/notes?token=" + token).Expect(http.StatusNotFound)
	k.Get("/api/health", testkit.Header{Name: "Referer", Value: k.URL + address + token}).Expect(http.StatusOK)

	// PocketBase logs from a goroutine, into a batch.
	for deadline := time.Now().Add(time.Minute); ; {
		k.FlushLog()
		var logs []*core.Log
		testkit.Must(t, k.Server.LogQuery().All(&logs))
		redacted := 0
		for _, entry := range logs {
			text := entry.Message + entry.Data.String()
			if strings.Contains(text, "eyJ") {
				t.Fatalf("the log holds a token: %s", text)
			}
			if strings.Contains(text, "token=REDACTED") {
				redacted++
			}
		}
		if redacted == 4 {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("%d of the 4 requests were logged", redacted)
		}
	}
}

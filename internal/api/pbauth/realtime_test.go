package pbauth_test

import (
	"bufio"
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// stream is a realtime client of the notes collection.
type stream struct {
	t     *testing.T
	k     *testkit.Kit
	notes *core.Collection
	lines *bufio.Scanner
	id    string
}

type message struct {
	ClientID string
	Record   struct{ Text string }
}

func listen(t *testing.T, k *testkit.Kit, notes *core.Collection, auth testkit.Header) *stream {
	t.Helper()
	res, err := k.HTTP.Get(k.URL + "/api/realtime")
	testkit.Must(t, err)
	t.Cleanup(func() { _ = res.Body.Close() })
	s := &stream{t: t, k: k, notes: notes, lines: bufio.NewScanner(res.Body)}
	s.id = s.next().ClientID
	s.subscribe(auth)
	return s
}

func (s *stream) subscribe(auth testkit.Header) {
	s.k.Post("/api/realtime", body{"clientId": s.id, "subscriptions": []string{"notes/*"}}, auth).Expect(http.StatusNoContent)
}

func (s *stream) next() (m message) {
	for s.lines.Scan() {
		if data, ok := strings.CutPrefix(s.lines.Text(), "data:"); ok {
			testkit.Must(s.t, json.Unmarshal([]byte(data), &m))
			return m
		}
	}
	s.t.Fatalf("the stream ended: %v", s.lines.Err())
	return m
}

// hears checks that an owner's note arrives.
func (s *stream) hears(owner string) {
	s.t.Helper()
	addNote(s.t, s.k, s.notes, body{"owner": owner, "text": "private"})
	equal(s.t, "the next note", s.next().Record.Text, "private")
}

// isGuest checks that an owner's note does not arrive, while later public ones do.
func (s *stream) isGuest(owner string) {
	s.t.Helper()
	addNote(s.t, s.k, s.notes, body{"owner": owner, "text": "private"})
	for range 2 {
		addNote(s.t, s.k, s.notes, body{"text": "public"})
		equal(s.t, "the next note", s.next().Record.Text, "public")
	}
}

func TestRealtimeAuthLastsAsLongAsTheSession(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	a, b := k.Create(user.User{Phone: phone}), k.Create(user.User{Phone: "+963944567891"})
	s := listen(t, k, addNotes(t, k), a.Auth())
	s.hears(a.ID)

	k.Put("/api/profile/update-password", body{
		"current_password": password, "password": "another-one-8", "password_confirmation": "another-one-8",
	}, a.Auth()).Expect(http.StatusOK)
	s.hears(a.ID)

	k.Edit(a.ID, body{"is_banned": true})
	s.isGuest(a.ID)
	k.Edit(a.ID, body{"is_banned": false})
	s.hears(a.ID)

	k.Post("/api/logout", nil, a.Auth()).Expect(http.StatusOK)
	s.isGuest(a.ID)

	s.subscribe(b.Auth())
	s.isGuest(a.ID)
	s.hears(b.ID)
	k.Advance(k.Server.Core.Config.SessionIdle)
	s.isGuest(b.ID)
}

func TestRealtimeTakesNoStatelessTokenButASuperusers(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	a := k.Create(user.User{Phone: phone})
	stateless, err := record(t, k, a.ID).NewAuthToken()
	testkit.Must(t, err)

	s := listen(t, k, addNotes(t, k), testkit.Bearer(stateless))
	s.isGuest(a.ID)
	s.subscribe(k.Superuser())
	s.hears(a.ID)
}

package session_test

import (
	"database/sql"
	"errors"
	"fmt"
	"net/http"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/pocketbase/pocketbase/core"
)

func TestARepeatedRequestDoesNotReadItsAccountAgain(t *testing.T) {
	t.Parallel()
	var reads atomic.Int32
	k := testkit.New(t, testkit.OnStatement(func(query string) {
		if strings.Contains(query, "FROM sessions JOIN users") {
			reads.Add(1)
		}
	}))
	other := k.Create(user.User{Username: "other"})
	id, err := k.Server.Core.Sessions.Authenticate(k.SignUp(lina).Token)
	testkit.Must(t, err)

	for range 20 {
		_, err := k.Server.Core.Sessions.Check(id.Session.ID)
		testkit.Must(t, err)
		testkit.Must(t, store.Exec(k.Server, "UPDATE users SET name = 'changed' WHERE id = ?", other.ID))
	}
	if n := reads.Load(); n != 1 {
		t.Errorf("the account was read %d times", n)
	}
}

func TestPlainSQLInThisProcessBitesOnTheNextRequest(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for phone, c := range map[string]struct {
		statement string
		status    int
	}{
		"+963944000001": {"UPDATE users SET is_banned = TRUE WHERE id = ?", http.StatusForbidden},
		"+963944000002": {"UPDATE users SET role = 'admin' WHERE id = ?", http.StatusForbidden},
		"+963944000003": {"DELETE FROM users WHERE id = ?", dead},
		"+963944000004": {"DELETE FROM sessions WHERE user = ?", dead},
		"+963944000005": {"UPDATE sessions SET expires_at = '2020-01-01 00:00:00.000Z' WHERE user = ?", dead},
		"+963944000006": {"DELETE FROM _tokens WHERE session IN (SELECT id FROM sessions WHERE user = ?)", dead},
	} {
		who := k.SignUp(phone)
		use(k, who.Token).Expect(live)
		testkit.Must(t, store.Exec(k.Server, c.statement, who.ID))
		use(k, who.Token).Expect(c.status)
	}
}

func TestAChangeIsSeenEvenWhenItsNoteHasBeenPruned(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.SignUp(lina)
	use(k, who.Token).Expect(live)

	testkit.Must(t, store.Exec(k.Server, "UPDATE users SET is_banned = TRUE"))
	testkit.Must(t, store.Exec(k.Server, `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 4200)
		INSERT INTO _changes (user) SELECT 'someone else' FROM n`))
	if k.Count("_changes WHERE user = ?", who.ID) != 0 {
		t.Fatal("the note is still there")
	}

	use(k, who.Token).Refused(http.StatusForbidden, "account_banned")
}

func TestPlainSQLFromAnotherConnectionIsSeen(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.SignUp(lina)
	k.Server.Outbox.Stop(t.Context()) // a write of the server's own would make it look at once
	use(k, who.Token).Expect(live)

	other, err := sql.Open("sqlite", filepath.Join(k.Server.DataDir(), "data.db")+"?_pragma=busy_timeout(10000)")
	testkit.Must(t, err)
	_, err = other.Exec("UPDATE users SET is_banned = TRUE WHERE id = ?", who.ID)
	testkit.Must(t, errors.Join(err, other.Close()))

	// The cache polls by the real clock, once a second.
	deadline := time.Now().Add(30 * time.Second)
	for now := range time.Tick(20 * time.Millisecond) {
		if _, err := k.Server.Core.Sessions.Authenticate(who.Token); errors.Is(err, fault.AccountBanned) {
			return
		}
		if now.After(deadline) {
			t.Fatal("the ban was never seen")
		}
	}
}

func TestLogoutsAndBansBiteAtOnceAmongOtherWrites(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	sessions := k.Server.Core.Sessions
	var all sync.WaitGroup
	for n := range 12 {
		who := k.SignUp(fmt.Sprintf("+9639440001%02d", n))
		var done atomic.Bool
		all.Go(func() { // it fills the cache again as fast as it can, with what may be out of date
			for !done.Load() {
				_, _ = sessions.Authenticate(who.Token)
				runtime.Gosched()
			}
		})
		all.Go(func() {
			defer done.Store(true)
			expect := func(after string, written, want error) (id *session.Identity) {
				id, err := sessions.Authenticate(who.Token)
				if written != nil || !errors.Is(err, want) {
					t.Errorf("after %s (%v): got %v, want %v", after, written, err, want)
				}
				return id
			}
			ban := func(on bool) error {
				return store.Tx(k.Server, func(tx core.App) error {
					return store.Exec(tx, "UPDATE users SET is_banned = ? WHERE id = ?", on, who.ID)
				})
			}
			var id *session.Identity
			for range 10 {
				expect("a ban", ban(true), fault.AccountBanned)
				id = expect("its end", ban(false), nil)
			}
			if id != nil {
				expect("a logout", sessions.Logout(t.Context(), id), fault.Unauthenticated)
			}
		})
	}
	all.Wait()
}

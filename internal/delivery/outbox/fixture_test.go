package outbox

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"
	_ "github.com/pocketbase/pocketbase/migrations"

	"github.com/miftah-auth/miftah/internal/delivery/compose"
	"github.com/miftah-auth/miftah/internal/dev/smstest"
	_ "github.com/miftah-auth/miftah/migrations"
)

const (
	syrian = "+963944123456"
	german = "+4915123456789"
	code   = "482913"
)

// fixture is an outbox on a real database, with a fake clock.
type fixture struct {
	*Outbox
	t        testing.TB
	app      core.App
	config   Config
	key      []byte
	wait     time.Duration // between rounds
	console  bytes.Buffer
	elapsed  atomic.Int64
	dead     sync.Map     // of code ids
	failures atomic.Int64 // as Observe saw them
}

func newFixture(t testing.TB, routes string, servers ...*smstest.Server) *fixture {
	t.Helper()
	dir := t.TempDir()
	schema, err := migratedData()
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, "data.db"), schema, 0o600))
	app := core.NewBaseApp(core.BaseAppConfig{DataDir: dir})
	t.Cleanup(func() { _ = app.ClearBootstrap() })
	must(t, app.Bootstrap())

	f := &fixture{t: t, app: app, key: make([]byte, 32), wait: 5 * time.Millisecond}
	f.config.SMS.Routes = routes
	for _, server := range servers {
		server.Configure(&f.config.SMS)
	}
	f.reopen()
	return f
}

// migratedData is a fresh database, made once, since the migrations take longer than most tests.
var migratedData = sync.OnceValues(func() ([]byte, error) {
	dir, err := os.MkdirTemp("", "miftah-test-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	app := core.NewBaseApp(core.BaseAppConfig{DataDir: dir})
	if err := errors.Join(app.Bootstrap(), app.RunAllMigrations(), app.ClearBootstrap()); err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(dir, "data.db"))
})

// livingAccounts says that no account has been purged.
type livingAccounts struct{ Accounts }

func (livingAccounts) Exists(core.App, string) (bool, error) { return true, nil }

// reopen stands for a kill and a new process, which has not called Start yet.
func (f *fixture) reopen() {
	f.t.Helper()
	if f.Outbox != nil {
		kill(f.Outbox)
	}
	o, err := New(f.app, Options{
		Config: f.config, Key: f.key, Console: &f.console, Now: f.now, Accounts: livingAccounts{},
		CodeAlive: func(_ core.App, id string) (bool, error) {
			_, dead := f.dead.Load(id)
			return !dead, nil
		},
		Observe: func(_ string, err error) {
			if err != nil {
				f.failures.Add(1)
			}
		},
	})
	must(f.t, err)
	wait := f.wait
	o.backOff = func(int) time.Duration { return wait }
	o.followUpWait = func(time.Duration) time.Duration { return wait }
	f.Outbox = o
	f.t.Cleanup(func() { kill(o) })
}

func kill(o *Outbox) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	o.Stop(ctx)
}

func (f *fixture) now() time.Time {
	return time.Date(2026, 1, 2, 12, 0, 0, 0, time.UTC).Add(time.Duration(f.elapsed.Load()))
}

func (f *fixture) advance(d time.Duration) { f.elapsed.Add(int64(d)) }

func (f *fixture) message(to string) Message {
	return Message{To: to, Kind: compose.KindSignIn, Locale: "en", Code: code, CodeID: "code of " + to, Expires: f.now().Add(5 * time.Minute)}
}

func (f *fixture) enqueue(to string) {
	f.t.Helper()
	must(f.t, f.app.RunInTransaction(func(tx core.App) error { return f.Enqueue(tx, f.message(to)) }))
}

// drain waits until no message has a worker. It is for an outbox that was not started.
func (f *fixture) drain() {
	f.t.Helper()
	done := make(chan struct{})
	go func() { f.workers.Wait(); close(done) }()
	select {
	case <-done:
	case <-time.After(30 * time.Second):
		f.t.Fatal("a message is still waiting")
	}
}

func (f *fixture) row(to string) *row {
	f.t.Helper()
	r, err := findRow(f.app, dbx.HashExp{"recipient": to})
	must(f.t, err)
	return r
}

// expect drains the outbox and checks a message's story, such as
// "sent: mtn error, webhook sent".
func (f *fixture) expect(to, want string) *row {
	f.t.Helper()
	f.drain()
	r := f.row(to)

	var steps []string
	for _, a := range r.History {
		steps = append(steps, fmt.Sprint(a.Provider, " ", a.Result))
	}
	if got := strings.TrimSpace(fmt.Sprint(r.State, ": ", strings.Join(steps, ", "))); got != want || r.Attempts != len(steps) {
		f.t.Errorf("got %q in %d attempts (%s), want %q", got, r.Attempts, r.Error, want)
	}
	return r
}

func (f *fixture) expectCount(table string, want int) {
	f.t.Helper()
	var got int
	must(f.t, f.app.DB().Select("COUNT(*)").From(table).Row(&got))
	if got != want {
		f.t.Errorf("%s has %d rows, want %d", table, got, want)
	}
}

func (f *fixture) exec(query string) {
	f.t.Helper()
	_, err := f.app.NonconcurrentDB().NewQuery(query).Execute()
	must(f.t, err)
}

func (f *fixture) handler() http.Handler {
	f.t.Helper()
	router, err := apis.NewRouter(f.app)
	must(f.t, err)
	f.Mount(router)
	mux, err := router.BuildMux()
	must(f.t, err)
	return mux
}

func serve(h http.Handler, req *http.Request) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	h.ServeHTTP(w, req)
	return w
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

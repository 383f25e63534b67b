// Package testkit runs a whole Miftah for a test: real SQLite, real HTTP on
// loopback, the console sender, and a clock that the test moves.
package testkit

import (
	"context"
	"errors"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/logger"

	"github.com/miftah-auth/miftah/internal/server"
)

// addressHeader is the header that the kit's server trusts for a client's address.
const addressHeader = "X-Test-Address"

// Kit is one running server and a client of it.
type Kit struct {
	*Client
	*Console
	Server *server.Server

	now  atomic.Int64
	opts options
	stop func()
}

type options struct {
	environ     []string
	setups      []func(*server.Server)
	onStatement func(string)
	folder      fs.FS
	start       time.Time
}

// Option changes how the server is made.
type Option func(*options)

// Env sets "NAME=value" pairs, without the MIFTAH_ prefix. Unless a test says
// otherwise, bcrypt has its lowest cost and RATE_LIMITS is off.
func Env(pairs ...string) Option {
	return func(o *options) {
		for _, pair := range pairs {
			o.environ = append(o.environ, "MIFTAH_"+pair)
		}
	}
}

// Setup runs before the server bootstraps, where a developer binds hooks.
func Setup(fn func(*server.Server)) Option {
	return func(o *options) { o.setups = append(o.setups, fn) }
}

// OnStatement shows fn all SQL, from many goroutines.
func OnStatement(fn func(query string)) Option {
	return func(o *options) { o.onStatement = fn }
}

// Folder starts the server on a copy of a data folder, with its clock at the given time.
func Folder(folder fs.FS, now time.Time) Option {
	return func(o *options) { o.folder, o.start = folder, now }
}

// New starts a server, on an empty database unless it is given a Folder. It stops with the test.
func New(t testing.TB, opts ...Option) *Kit {
	t.Helper()
	k := &Kit{Console: newConsole(t), opts: options{start: time.Now()}}
	for _, opt := range append([]Option{Env("BCRYPT_COST=4", "RATE_LIMITS=off", "ADMIN_EMAILS=@example.com")}, opts...) {
		opt(&k.opts)
	}
	k.now.Store(k.opts.start.Truncate(time.Second).UnixNano())

	dir := t.TempDir()
	if k.opts.folder != nil {
		Must(t, os.CopyFS(dir, k.opts.folder))
	} else {
		files, err := migratedFiles()
		Must(t, err)
		for name, content := range files {
			Must(t, os.WriteFile(filepath.Join(dir, name), content, 0o600))
		}
	}
	k.start(t, dir)
	t.Cleanup(func() { k.stop() })
	return k
}

func (k *Kit) start(t testing.TB, dir string) {
	t.Helper()
	s := server.New(server.Options{
		Environ: k.opts.environ, DataDir: dir, Now: k.Now, Console: k.Console, OnStatement: k.opts.onStatement,
	})
	for _, setup := range k.opts.setups {
		setup(s)
	}
	Must(t, s.Bootstrap())
	Must(t, s.RunAllMigrations())

	router, err := apis.NewRouter(s)
	Must(t, err)
	listener := httptest.NewUnstartedServer(nil)
	serve := &core.ServeEvent{App: s, Router: router, Server: listener.Config}
	Must(t, s.OnServe().Trigger(serve, func(e *core.ServeEvent) (err error) {
		e.Server.Handler, err = e.Router.BuildMux()
		return err
	}))
	s.Cron().Stop() // its clock is the real one, so a test runs the jobs that it needs
	listener.Start()

	k.Server, k.Client = s, NewClient(t, listener.URL)
	k.stop = func() {
		k.HTTP.CloseIdleConnections()
		http.DefaultClient.CloseIdleConnections()
		listener.CloseClientConnections()
		listener.Close()
		k.FlushLog()
		Must(t, terminate(s))
	}
}

// Restart stops the server and starts another on its data, with further options.
func (k *Kit) Restart(opts ...Option) {
	k.t.Helper()
	k.stop()
	for _, opt := range opts {
		opt(&k.opts)
	}
	k.start(k.t, k.Server.DataDir())
}

// FlushLog stores what has been logged. Its own line puts off PocketBase's timer, whose
// write nothing waits for, and gives it a write with which to queue behind one under way.
func (k *Kit) FlushLog() {
	k.Server.Logger().Info("The test flushes the log")
	batches := k.Server.Logger().Handler().(*logger.BatchHandler)
	Must(k.t, batches.WriteAll(context.WithValue(context.Background(), logger.BlockKey, true)))
}

// Now is the server's time, which stands still.
func (k *Kit) Now() time.Time { return time.Unix(0, k.now.Load()).UTC() }

// Advance moves the server's time on.
func (k *Kit) Advance(d time.Duration) { k.now.Add(int64(d)) }

// Must ends the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Await waits for what happens in the background, which no clock of the test's can hurry.
func Await(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > patience {
			t.Fatalf("waited %s in vain: %s", patience, what)
		}
	}
}

func terminate(s *server.Server) error {
	return s.OnTerminate().Trigger(&core.TerminateEvent{App: s}, func(e *core.TerminateEvent) error {
		return e.App.ClearBootstrap()
	})
}

// migratedFiles is a fresh database, made once, since the migrations take longer than most tests.
var migratedFiles = sync.OnceValues(func() (files map[string][]byte, err error) {
	dir, err := os.MkdirTemp("", "miftah-test-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()

	s := server.New(server.Options{Environ: []string{}, DataDir: dir})
	if err := s.Bootstrap(); err != nil {
		return nil, err
	}
	if err := s.RunAllMigrations(); err != nil {
		return nil, err
	}
	s.Settings().TrustedProxy.Headers = []string{addressHeader}
	if err := errors.Join(s.Save(s.Settings()), terminate(s)); err != nil {
		return nil, err
	}

	files = map[string][]byte{}
	for _, name := range []string{"data.db", "auxiliary.db"} {
		if files[name], err = fs.ReadFile(os.DirFS(dir), name); err != nil {
			return nil, err
		}
	}
	return files, nil
})

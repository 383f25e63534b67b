package transfer_test

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
)

// oldHash is PHP's hash of oldPassword. In a test's file, HASH stands for it.
const (
	oldPassword = "Old-Passw0rd!"
	oldHash     = "$2y$04$0BlMu9fdOCtZ/6KAkNwRgO99uVqfN3Q4KtDHXB0Qnetysw7P7nwyG"
)

// site is a running server, and the command line on its data folder.
type site struct {
	*testkit.Kit
	t *testing.T
}

func newSite(t *testing.T, opts ...testkit.Option) site {
	t.Helper()
	return site{testkit.New(t, opts...), t}
}

// outcome is what a command printed and returned.
type outcome struct {
	t        *testing.T
	out, log string
	err      error
}

// run executes a command in an app of its own, as a second process would.
func (s site) run(args ...string) outcome {
	s.t.Helper()
	app := server.New(server.Options{Environ: []string{}, DataDir: s.Server.DataDir(), Now: s.Now, Console: s.Console})
	testkit.Must(s.t, app.Bootstrap())

	var out, log strings.Builder
	app.RootCmd.SetArgs(args)
	app.RootCmd.SetOut(&out)
	group, _, err := app.RootCmd.Find(args[:1])
	testkit.Must(s.t, err)
	group.SetErr(&log)

	failure := app.RootCmd.Execute()
	err = app.OnTerminate().Trigger(&core.TerminateEvent{App: app}, func(e *core.TerminateEvent) error {
		return errors.Join(e.App.ClearBootstrap(), failure)
	})
	return outcome{s.t, out.String(), log.String(), err}
}

func (s site) users(content string, flags ...string) outcome {
	s.t.Helper()
	return s.run(append([]string{"import", "users", save(s.t, content)}, flags...)...)
}

func (s site) tokens(content string, flags ...string) outcome {
	s.t.Helper()
	return s.run(append([]string{"import", "tokens", save(s.t, content)}, flags...)...)
}

func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "table.txt")
	testkit.Must(t, os.WriteFile(path, []byte(strings.ReplaceAll(content, "HASH", oldHash)), 0o600))
	return path
}

// says wants success, and each of some lines in the summary.
func (o outcome) says(lines ...string) outcome {
	o.t.Helper()
	if o.err != nil {
		o.t.Fatalf("%v\n%s%s", o.err, o.log, o.out)
	}
	for _, line := range lines {
		if !strings.Contains("\n"+o.out, "\n"+line+"\n") {
			o.t.Fatalf("no line %q in:\n%s%s", line, o.log, o.out)
		}
	}
	return o
}

func (o outcome) fails(part string) outcome {
	o.t.Helper()
	if o.err == nil || !strings.Contains(o.err.Error(), part) {
		o.t.Fatalf("error %v, want one with %q\n%s%s", o.err, part, o.log, o.out)
	}
	return o
}

// reports compares all the findings.
func (o outcome) reports(lines ...string) outcome {
	o.t.Helper()
	if want := strings.Join(append(lines, ""), "\n"); o.log != want {
		o.t.Fatalf("reported:\n%s\nwant:\n%s", o.log, want)
	}
	return o
}

func (s site) account(number int64) *user.User {
	s.t.Helper()
	u, err := user.ByNumber(s.Server, number)
	if u == nil {
		s.t.Fatalf("no account %d: %v", number, err)
	}
	return u
}

func (s site) expect(n int, from string, args ...any) {
	s.t.Helper()
	if got := s.Count(from, args...); got != n {
		s.t.Fatalf("%d rows in %s, want %d", got, from, n)
	}
}

// register signs up through the basic API, and gives the new id.
func (s site) register(email string) string {
	s.t.Helper()
	body := testkit.Body{"email": email, "password": testkit.Password, "password_confirmation": testkit.Password}
	return s.Post("/api/register", body).Expect(201).Text("user.id")
}

func (s site) status(token string) *testkit.Reply {
	s.t.Helper()
	return s.Get("/api/v1/auth/status", testkit.Bearer(token))
}

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func sha(secret string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(secret))) }

func toJSON(t *testing.T, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	testkit.Must(t, err)
	return string(text)
}

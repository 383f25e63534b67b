package relay_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// These tests need no FUSE: a node's mount is a plain folder with the files that LiteFS
// would show, and a replica's database a link to the primary's. make cluster-drill has the real thing.

type node struct {
	*testkit.Kit
	t      *testing.T
	mount  string
	served atomic.Int64 // requests that it did not pass on

	mu      sync.Mutex
	commits int
}

func start(t *testing.T, n *node, opts ...testkit.Option) *node {
	t.Helper()
	n.Kit = testkit.New(t, append([]testkit.Option{
		testkit.Env("SECRET=one-secret-for-every-node", "LITEFS_DIR="+n.mount, "PRIMARY_URL=http://{primary}"),
		testkit.Setup(func(s *server.Server) {
			own := filepath.Join(s.DataDir(), "data.db")
			if n.isPrimary() {
				testkit.Must(t, os.Link(own, n.path("data.db")))
			}
			testkit.Must(t, os.Remove(own))
			s.OnServe().BindFunc(func(e *core.ServeEvent) error {
				e.Router.Bind(&hook.Handler[*core.RequestEvent]{Priority: -100_000, Func: n.count})
				return e.Next()
			})
		}),
	}, opts...)...)
	return n
}

func newPrimary(t *testing.T, opts ...testkit.Option) *node {
	t.Helper()
	n := &node{t: t, mount: t.TempDir()}
	n.put(".lag", "+000000000")
	n.commit()
	return start(t, n, opts...)
}

// newReplica may not be in step yet.
func newReplica(t *testing.T, primary *node, opts ...testkit.Option) *node {
	t.Helper()
	n := &node{t: t, mount: t.TempDir()}
	testkit.Must(t, os.Symlink(primary.path("data.db"), n.path("data.db")))
	testkit.Must(t, os.Symlink(primary.path("data.db-pos"), n.path("data.db-pos")))
	n.put(".lag", "+000000010")
	n.follow(primary.URL)
	return start(t, n, opts...)
}

func newPair(t *testing.T, opts ...testkit.Option) (primary, replica *node) {
	t.Helper()
	primary = newPrimary(t, opts...)
	replica = newReplica(t, primary, opts...)
	replica.awaitHealth("data.in_step", true)
	return primary, replica
}

func (n *node) path(name string) string { return filepath.Join(n.mount, name) }

func (n *node) put(name, line string) {
	testkit.Must(n.t, os.WriteFile(n.path("next"), []byte(line+"\n"), 0o600))
	testkit.Must(n.t, os.Rename(n.path("next"), n.path(name)))
}

func (n *node) follow(url string) { n.put(".primary", strings.TrimPrefix(url, "http://")) }

func (n *node) commit() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.commits++
	n.put("data.db-pos", fmt.Sprintf("%016x/%016x", n.commits, n.commits))
}

// count also moves a primary's position as it answers a write.
func (n *node) count(e *core.RequestEvent) error {
	n.served.Add(1)
	if e.Request.Method != http.MethodGet && n.isPrimary() {
		e.Response = committing{e.Response, n}
	}
	return e.Next()
}

func (n *node) isPrimary() bool {
	_, err := os.Stat(n.path(".primary"))
	return err != nil
}

type committing struct {
	http.ResponseWriter
	node *node
}

func (c committing) WriteHeader(status int) {
	c.node.commit()
	c.ResponseWriter.WriteHeader(status)
}

func (c committing) Unwrap() http.ResponseWriter { return c.ResponseWriter }

// stall gives a replica a copy of its own, to which nothing more comes.
func (n *node) stall(primary *node) {
	n.t.Helper()
	copied := filepath.Join(n.t.TempDir(), "copy.db")
	testkit.Must(n.t, primary.SQL("VACUUM INTO ?", copied))
	db, err := new(store.Connector).Connect(copied) // which gives it a write-ahead log
	testkit.Must(n.t, err)
	testkit.Must(n.t, db.DB().Ping())
	testkit.Must(n.t, db.Close())

	position, err := os.ReadFile(n.path("data.db-pos"))
	testkit.Must(n.t, err)
	n.put("data.db-pos", strings.TrimSpace(string(position)))
	testkit.Must(n.t, os.Symlink(copied, n.path("next")))
	testkit.Must(n.t, os.Rename(n.path("next"), n.path("data.db")))
	n.Next("This node is now a replica")
	n.awaitHealth("data.in_step", true)
}

// losePrimary turns a replica to an address at which something else answers.
func (n *node) losePrimary() {
	n.t.Helper()
	gateway := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) }))
	n.t.Cleanup(gateway.Close)
	n.follow(gateway.URL)
	n.Next("The primary does not answer: " + gateway.URL)
	n.awaitHealth("data.in_step", false)
}

func (n *node) awaitHealth(field string, want any) {
	n.t.Helper()
	testkit.Await(n.t, fmt.Sprint(field, " is ", want), func() bool { return n.Get("/api/health").Value(field) == want })
}

func account(email string) testkit.Body {
	return testkit.Body{"email": email, "password": testkit.Password, "full_name": "Lina Haddad", "role": "customer"}
}

func (n *node) signIn(email string) string {
	n.t.Helper()
	n.Post("/api/auth/signup/", account(email)).Expect(http.StatusCreated)
	return n.Post("/api/auth/login/", account(email)).Expect(http.StatusOK).Text("token")
}

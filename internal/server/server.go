// Package server puts Miftah together on a PocketBase app.
package server

import (
	"cmp"
	"io"
	"os"
	"runtime"
	"time"

	"github.com/pocketbase/pocketbase"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/event"
	"github.com/miftah-auth/miftah/internal/delivery/outbox"
	"github.com/miftah-auth/miftah/internal/delivery/sms"
	"github.com/miftah-auth/miftah/internal/storage/cluster"
	"github.com/miftah-auth/miftah/internal/storage/keys"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/web/metrics"
	_ "github.com/miftah-auth/miftah/migrations" // registers the schema
)

// Options are for tests. The zero value is the real thing.
type Options struct {
	Environ     []string // nil means the process's environment and .env
	DataDir     string
	Now         func() time.Time
	Console     io.Writer
	OnStatement func(query string)
}

// Server is one Miftah.
type Server struct {
	*pocketbase.PocketBase
	Events *event.Hooks

	// Senders are a developer's own. They count if added before the app bootstraps.
	Senders map[string]sms.Sender

	// These are nil until the app has bootstrapped.
	Core   *api.Core
	Front  *api.Front
	Outbox *outbox.Outbox

	superusers *keys.Superusers
	opts       Options
	hashers    int // one for each core that the process may use
	connector  *store.Connector
	node       *cluster.Node // nil for a server on its own
	metrics    *metrics.Metrics
}

// New makes the app. Its settings are read, and its parts built, when it bootstraps.
func New(opts Options) *Server {
	if opts.Now == nil {
		opts.Now = time.Now
	}
	if opts.Console == nil {
		opts.Console = os.Stdout
	}
	s := &Server{
		Events:    &event.Hooks{},
		Senders:   map[string]sms.Sender{},
		opts:      opts,
		hashers:   runtime.GOMAXPROCS(0),
		connector: &store.Connector{OnStatement: opts.OnStatement},
	}

	// Each connection has a page cache, and more of them than cores read no faster.
	// All may idle, since a new one must read the whole schema.
	readers := max(12, 2*runtime.NumCPU())
	s.PocketBase = pocketbase.NewWithConfig(pocketbase.Config{
		DefaultDataDir:   cmp.Or(opts.DataDir, "pb_data"),
		DBConnect:        s.connector.Connect,
		DataMaxOpenConns: readers,
		DataMaxIdleConns: readers,
	})
	s.setUpCommands()

	s.OnBootstrap().BindFunc(s.bootstrap)
	s.OnBootstrap().BindFunc(store.GroupCommits)
	s.OnServe().BindFunc(s.keepSchema)
	s.OnServe().BindFunc(s.serve)
	s.OnServe().BindFunc(s.paceCollections)
	s.OnServe().Bind(&hook.Handler[*core.ServeEvent]{Priority: afterDevelopersRoutes, Func: s.mountAPIs})
	return s
}

// Package relay lets any node of a cluster take any request. A replica answers
// token checks and pages itself, and passes all else on to the primary.
package relay

import (
	"context"
	"math"
	"net/http"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/hook"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/storage/cluster"
)

const (
	refusedKey = "miftahRefused"
	retryAfter = 2 * time.Second
)

type relay struct {
	node  *cluster.Node
	front *api.Front

	closing context.Context // ends as the server begins to stop
}

// Mount puts the relay before every route.
func Mount(e *core.ServeEvent, node *cluster.Node, front *api.Front) {
	closing, stop := context.WithCancel(context.Background())
	e.Server.RegisterOnShutdown(stop)
	y := &relay{node, front, closing}
	e.Router.Bind(
		&hook.Handler[*core.RequestEvent]{Id: "miftahRelay", Priority: math.MinInt32, Func: y.route},
		// This one is inside each door's envelope and CORS, and before any that reads the database.
		&hook.Handler[*core.RequestEvent]{Id: "miftahRelayRefusal", Priority: apis.DefaultCorsMiddlewarePriority, Func: y.refuse},
		&hook.Handler[*core.RequestEvent]{Id: "miftahNoRestore", Func: refuseRestore},
	)
}

func (y *relay) route(e *core.RequestEvent) error {
	in := e.Request
	switch {
	case strings.HasPrefix(in.URL.Path, cluster.Prefix):
		y.node.ServeHTTP(e.Response, in)
		return nil
	case in.Pattern == healthRoute && in.Header.Get("Authorization") == "": // the dashboard asks with a token, and learns more
		return y.health(e)
	case y.node.Role() == cluster.Primary && !y.node.Hung():
		return y.asPrimary(e)
	case isNodesOwn(in):
		return e.Next()
	}

	local := y.front.Local(in) && !y.node.Hung()
	if local && y.node.InStep() {
		return e.Next()
	}
	// What another node has passed here goes no further, so that no request can go round.
	if in.Header.Get(cluster.Header) == "" {
		link := y.node.Link()
		if link != nil && y.pass(e, link, local) {
			return nil
		}
		// A client can make the passing fail, so that alone does not earn it an old answer.
		if local && (link == nil || fallsSilent(in.Context(), link)) && y.node.Recent() {
			return e.Next()
		}
	}
	e.Set(refusedKey, true)
	return e.Next()
}

// fallsSilent gives the node a moment to find out whether the primary has just gone.
func fallsSilent(ctx context.Context, link *cluster.Link) bool {
	select {
	case <-link.Silent.Done():
		return true
	case <-time.After(250 * time.Millisecond):
	case <-ctx.Done():
	}
	return false
}

// isNodesOwn reports whether a request is for a page, the reference or the metrics, which need no data.
func isNodesOwn(in *http.Request) bool {
	switch in.Pattern {
	case "GET /metrics", "GET /docs", "GET /docs/{$}", "GET /docs/{file}", "GET /openapi/{file}",
		"GET /.well-known/assetlinks.json", "GET /.well-known/apple-app-site-association":
		return true
	}
	return in.Pattern == "/" && isRead(in) && !strings.HasPrefix(in.URL.Path, "/api/")
}

func isRead(in *http.Request) bool {
	return in.Method == http.MethodGet || in.Method == http.MethodHead
}

func (y *relay) refuse(e *core.RequestEvent) error {
	if e.Get(refusedKey) == nil {
		return e.Next()
	}
	return y.front.Refuse(e, &fault.Error{Code: fault.StorageUnavailable, Reason: fault.ReasonNoPrimary, RetryAfter: retryAfter})
}

// refuseRestore says so while the dashboard listens: the route replies before it begins.
func refuseRestore(e *core.RequestEvent) error {
	if e.Request.Pattern == "POST /api/backups/{key}/restore" && e.HasSuperuserAuth() {
		return e.BadRequestError(cluster.ErrRestore.Error(), nil)
	}
	return e.Next()
}

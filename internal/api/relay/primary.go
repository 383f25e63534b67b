package relay

import (
	"net"
	"net/http"
	"sync"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/cluster"
)

// asPrimary serves a request, and holds the reply to a write until it is true on every node.
func (y *relay) asPrimary(e *core.RequestEvent) error {
	in := e.Request
	if in.Header.Get(cluster.Header) != "" {
		if ip, ok := y.node.Vouched(in); ok {
			speakFor(e, ip)
		}
		in.Header.Del(cluster.Header)
	}
	if isRead(in) || in.Method == http.MethodOptions || y.front.Local(in) {
		return e.Next()
	}

	reply := &heldReply{e.Response, sync.OnceFunc(func() { y.node.Await(in.Context()) })}
	e.Response = reply
	defer reply.await() // the router writes an error later, and past us
	return e.Next()
}

// speakFor makes ip the request's address, wherever PocketBase looks for it.
func speakFor(e *core.RequestEvent, ip string) {
	e.Request.RemoteAddr = net.JoinHostPort(ip, "0")
	for _, name := range e.App.Settings().TrustedProxy.Headers {
		if len(e.Request.Header.Values(name)) > 0 {
			e.Request.Header.Set(name, ip)
		}
	}
}

type heldReply struct {
	http.ResponseWriter
	await func()
}

func (h *heldReply) WriteHeader(status int) {
	h.await()
	h.ResponseWriter.WriteHeader(status)
}

func (h *heldReply) Write(p []byte) (int, error) {
	h.await()
	return h.ResponseWriter.Write(p)
}

// Unwrap lets PocketBase read the status.
func (h *heldReply) Unwrap() http.ResponseWriter { return h.ResponseWriter }

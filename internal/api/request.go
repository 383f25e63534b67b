package api

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/hex"
	"encoding/json/jsontext"
	"encoding/json/v2"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/text/i18n"
)

const (
	requestKey      = "miftahRequest"
	requestIDHeader = "X-Request-Id"
)

// Request is one call to a route.
type Request struct {
	*Core
	Event    *core.RequestEvent
	Language i18n.Language

	// Identity is the caller, on a route that loads one.
	Identity *session.Identity

	// Origin is the bearer's, on a route whose access is Genuine or Renewal.
	Origin *session.Origin

	offer
	front    *Front
	endpoint *endpoint
	route    *Route
	caller   audit.Caller
	form     form
	formErr  error
}

func (f *Front) newRequest(e *core.RequestEvent, ep *endpoint) *Request {
	r := &Request{
		Core:     f.Core,
		Event:    e,
		Language: i18n.Preferred(e.Request.Header.Get("Accept-Language")),
		front:    f,
		endpoint: ep,
		caller:   NewCaller(e, ""),
	}
	header := e.Response.Header()
	header["Cache-Control"] = []string{"no-store"}
	header["X-Content-Type-Options"] = []string{"nosniff"}
	e.Set(requestKey, r)
	return r
}

func requestOf(e *core.RequestEvent) *Request { return e.Get(requestKey).(*Request) }

// NewCaller describes a request for the core, and gives the reply its request id.
func NewCaller(e *core.RequestEvent, door string) audit.Caller {
	id := requestID(e.Request.Header.Get(requestIDHeader))
	e.Response.Header()[requestIDHeader] = []string{id}

	ip := e.RealIP()
	if strings.Contains(ip, ":") { // PocketBase spells IPv6 out in full
		if addr, err := netip.ParseAddr(ip); err == nil {
			ip = addr.Unmap().String()
		}
	}
	return audit.Caller{API: door, IP: ip, RequestID: id, UserAgent: strings.ToValidUTF8(e.Request.UserAgent(), "?"), Bearer: Bearer(e.Request), Request: e}
}

// requestID keeps the client's or the proxy's id if it is safe to log, else makes one.
func requestID(given string) string {
	unsafe := func(c rune) bool {
		return (c < 'a' || c > 'z') && (c < 'A' || c > 'Z') && (c < '0' || c > '9') && !strings.ContainsRune("-_.:", c)
	}
	if given != "" && len(given) <= 128 && !strings.ContainsFunc(given, unsafe) {
		return given
	}
	var id [16]byte
	binary.LittleEndian.PutUint64(id[:8], rand.Uint64())
	binary.LittleEndian.PutUint64(id[8:], rand.Uint64())
	return hex.EncodeToString(id[:])
}

// Context is for calls into the core. It carries the caller, and ends when the client goes.
func (r *Request) Context() context.Context {
	return audit.With(r.Event.Request.Context(), &r.caller)
}

// SpeakFor makes a route that several APIs share count as one of theirs.
func (r *Request) SpeakFor(api string) { r.caller.API = api }

// Welcome answers a sign-in as the API that it began at would have.
func (r *Request) Welcome(grant *session.Grant, err error) error {
	if err != nil {
		return err
	}
	i := slices.IndexFunc(r.front.doors, func(d *door) bool { return d.Name == grant.API && d.Welcome != nil })
	r.door = r.front.doors[max(i, 0)]
	return r.door.Welcome(r, grant)
}

// Bearer is the token of the Authorization header.
func (r *Request) Bearer() string { return Bearer(r.Event.Request) }

// Bearer reads the Authorization header, in which PocketBase's SDKs leave "Bearer" out.
func Bearer(in *http.Request) string {
	const scheme = "Bearer "
	header := in.Header.Get("Authorization")
	if len(header) > len(scheme) && strings.EqualFold(header[:len(scheme)], scheme) {
		return strings.TrimSpace(header[len(scheme):])
	}
	return header
}

// UserType reads the mobile API's user_type header, which nginx passes on only with a hyphen.
func UserType(in *http.Request) string {
	return strings.TrimSpace(cmp.Or(in.Header.Get("user_type"), in.Header.Get("User-Type")))
}

// Text is one of the API's sentences, in the caller's language.
func (r *Request) Text(id string) string { return r.TextWith(id, "") }

// TextWith is Text for a sentence with a {{.Param}}.
func (r *Request) TextWith(id, param string) string {
	return r.door.catalog.Text(r.Language, i18n.Args{Param: param}, id)
}

// JSON writes the reply.
func (r *Request) JSON(status int, body any) error {
	content := r.front.replies.Get().(*bytes.Buffer)
	defer r.front.replies.Put(content)
	content.Reset()
	if err := json.MarshalWrite(content, body, jsontext.AllowInvalidUTF8(true)); err != nil {
		return err
	}
	w := r.Event.Response
	w.Header()["Content-Type"] = []string{"application/json"}
	w.WriteHeader(status)
	_, err := content.WriteTo(w)
	return err
}

// URL makes a path of this server absolute.
func (r *Request) URL(path string) string {
	if r.Config.PublicURL != "" {
		return r.Config.PublicURL + path
	}
	// A forged header misleads only its sender, since no reply is cached.
	in, scheme := r.Event.Request, "http://"
	if in.TLS != nil || in.Header.Get("X-Forwarded-Proto") == "https" {
		scheme = "https://"
	}
	return scheme + in.Host + path
}

// Log writes an event to PocketBase's log, with what is needed to trace it.
// It reports whether the event was within its ration.
func (r *Request) Log(level slog.Level, name string, attrs ...slog.Attr) bool {
	if level >= slog.LevelWarn {
		if _, ok := r.front.warnings.Take(name); !ok {
			return false
		}
	}
	attrs = append(attrs,
		slog.String("request_id", r.caller.RequestID), slog.String("ip", r.caller.IP), slog.String("route", r.endpoint.path))
	r.App.Logger().LogAttrs(context.Background(), level, name, attrs...)
	return true
}

package api

import (
	"net/http"
	"slices"

	"github.com/pocketbase/pocketbase/core"
)

// ExposedHeaders are those that a page of another origin may read.
const ExposedHeaders = "X-Request-Id, X-Error-Code, Retry-After, X-MFA-Token"

// answerCORS sets the headers for an allowed origin, and reports whether the
// request is a preflight, which needs nothing more.
func (f *Front) answerCORS(e *core.RequestEvent) (preflight bool) {
	in, out := e.Request.Header, e.Response.Header()
	origin := in.Get("Origin")
	if origin == "" {
		return false
	}
	preflight = e.Request.Method == http.MethodOptions && in.Get("Access-Control-Request-Method") != ""

	out.Add("Vary", "Origin")
	switch allowed := f.Config.CORSOrigins; {
	case origin != "*" && slices.Contains(allowed, origin):
		out.Set("Access-Control-Allow-Origin", origin)
		out.Set("Access-Control-Allow-Credentials", "true")
	case slices.Contains(allowed, "*"):
		out.Set("Access-Control-Allow-Origin", "*")
	default:
		return preflight
	}

	if !preflight {
		out.Set("Access-Control-Expose-Headers", ExposedHeaders)
		return false
	}
	out.Set("Access-Control-Allow-Methods", "GET, POST, PUT, PATCH, DELETE")
	out.Set("Access-Control-Max-Age", "7200")
	if headers := in.Get("Access-Control-Request-Headers"); headers != "" {
		out.Set("Access-Control-Allow-Headers", headers)
	}
	return true
}

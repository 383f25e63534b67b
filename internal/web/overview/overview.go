// Package overview is the superusers' page in PocketBase's dashboard: how the
// server is doing, and the story of one person. Serving it writes nothing.
package overview

import (
	"embed"
	"encoding/json/jsontext"
	"encoding/json/v2"
	"errors"
	"net/http"
	"net/url"

	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/otp"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/text/i18n"
)

// Name is that of its OpenAPI document.
const Name = "overview"

// path keeps clear of developers' own routes.
const path = "/api/miftah/overview"

//go:embed messages
var messages embed.FS

// overview reads through the service of codes, which has the app, the settings and the clock.
type overview struct {
	codes    *otp.Service
	sessions *session.Service
	catalog  *i18n.Catalog
}

// Mount adds the page to the dashboard, and the routes that it reads.
func Mount(e *core.ServeEvent, codes *otp.Service, sessions *session.Service) error {
	catalog, err := i18n.New(messages)
	if err != nil {
		return err
	}
	o := &overview{codes, sessions, catalog}

	routes := e.Router.Group(path).Bind(apis.SkipSuccessActivityLog(), apis.Gzip())
	routes.GET("", serve(o, o.summary))
	routes.GET("/person", serve(o, o.story))
	return extend(e)
}

// badInput is the id of a sentence that says what is wrong with a request.
type badInput string

func (b badInput) Error() string { return string(b) }

// serve answers superusers, and refuses in PocketBase's envelope, which the dashboard's client expects.
func serve[T any](o *overview, read func(url.Values, words) (T, error)) func(*core.RequestEvent) error {
	return func(e *core.RequestEvent) error {
		e.Response.Header().Set("Cache-Control", "no-store")
		query := e.Request.URL.Query()
		e.Request.URL.RawQuery = "" // the log, which takes refusals, must not collect phones
		w := words{o.catalog, i18n.Preferred(e.Request.Header.Get("Accept-Language"))}
		refuse := func(status int, id string, cause error) error {
			refusal := apis.NewApiError(status, "", cause)
			refusal.Message = w.say(id)
			return refusal
		}
		switch {
		case e.Auth == nil:
			return refuse(http.StatusUnauthorized, "refusal.superusers", nil)
		case !e.HasSuperuserAuth():
			return refuse(http.StatusForbidden, "refusal.superusers", nil)
		}

		reply, err := read(query, w)
		if bad, ok := errors.AsType[badInput](err); ok {
			return refuse(http.StatusBadRequest, string(bad), nil)
		} else if err != nil {
			return refuse(http.StatusInternalServerError, "refusal.failed", err)
		}
		body, err := json.Marshal(reply, jsontext.AllowInvalidUTF8(true))
		if err != nil {
			return err
		}
		return e.Blob(http.StatusOK, "application/json", body)
	}
}

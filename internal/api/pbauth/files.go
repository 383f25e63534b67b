package pbauth

import (
	"net/http"
	"regexp"
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
)

const downloadRoute = "GET /api/files/{collection}/{recordId}/{filename}"

var (
	tokenParameter = regexp.MustCompile(`(?i)(token=)[^&]+`)
	oauthParameter = regexp.MustCompile(`((?:code|state)=)[^&]+`)
)

// giveFileToken replaces PocketBase's file token with one that names the session.
func (d *door) giveFileToken(e *core.FileTokenRequestEvent) error {
	id, err := Identity(e.RequestEvent)
	if err == nil {
		e.Token, err = d.Sessions.FileToken(id, e.Record.Collection().FileToken.DurationTime())
	}
	if err != nil {
		return d.fail(e.RequestEvent, err)
	}
	e.Response.Header().Set("Cache-Control", "no-store")
	return e.Next()
}

// swapFileToken prepares the address of a download. PocketBase's handler reads
// only its own tokens, with no hook before it, so it is handed one that never
// leaves the process, and none that a client made for users.
func (d *door) swapFileToken(e *core.RequestEvent) error {
	if e.Request.Pattern != downloadRoute {
		return nil
	}
	query := e.Request.URL.Query()
	given := query.Get("token")
	if given == "" {
		return nil
	}

	id, err := d.Sessions.AuthenticateFile(given)
	switch {
	case err == nil:
		record, err := e.App.FindRecordById(user.Collection, id.User.ID)
		if err != nil {
			return err
		}
		token, err := record.NewFileToken()
		if err != nil {
			return err
		}
		query.Set("token", token)
	case fault.As(err) == nil:
		return err
	case d.foreignAuth(given, core.TokenTypeFile) == nil:
		query.Del("token")
	}
	e.Request.URL.RawQuery = query.Encode()
	return nil
}

// redact takes the secrets out of a finished request, which PocketBase's log reads next.
func redact(r *http.Request) {
	const blank = "${1}REDACTED"
	r.URL.RawQuery = tokenParameter.ReplaceAllString(r.URL.RawQuery, blank)
	if strings.HasSuffix(r.Pattern, " /api/oauth2-redirect") {
		r.URL.RawQuery = oauthParameter.ReplaceAllString(r.URL.RawQuery, blank)
	}
	if referer := r.Referer(); referer != "" {
		r.Header.Set("Referer", tokenParameter.ReplaceAllString(referer, blank))
	}
}

package security

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/router"

	"github.com/miftah-auth/miftah/internal/config"
)

type assetLink struct {
	Relation []string   `json:"relation"`
	Target   androidApp `json:"target"`
}

type androidApp struct {
	Namespace    string   `json:"namespace"`
	Package      string   `json:"package_name"`
	Fingerprints []string `json:"sha256_cert_fingerprints"`
}

type appleAssociation struct {
	WebCredentials struct {
		Apps []string `json:"apps"`
	} `json:"webcredentials"`
}

// MountAppFiles serves the files by which Android and iOS learn that an app may
// use this domain's passkeys. Each is there only if such an app is named.
func MountAppFiles(r *router.Router[*core.RequestEvent], cfg *config.Config) {
	if len(cfg.AndroidApps) > 0 {
		links := make([]assetLink, len(cfg.AndroidApps))
		for i, app := range cfg.AndroidApps {
			links[i] = assetLink{
				Relation: []string{"delegate_permission/common.handle_all_urls", "delegate_permission/common.get_login_creds"},
				Target:   androidApp{"android_app", app.Package, []string{strings.ReplaceAll(fmt.Sprintf("% X", app.Certificate), " ", ":")}},
			}
		}
		r.GET("/.well-known/assetlinks.json", func(e *core.RequestEvent) error { return e.JSON(http.StatusOK, links) })
	}
	if len(cfg.IOSApps) > 0 {
		var association appleAssociation
		association.WebCredentials.Apps = cfg.IOSApps
		r.GET("/.well-known/apple-app-site-association", func(e *core.RequestEvent) error { return e.JSON(http.StatusOK, association) })
	}
}

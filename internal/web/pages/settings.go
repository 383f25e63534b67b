package pages

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/factor"
	"github.com/miftah-auth/miftah/internal/config"
)

// settingsPath is the one module of the pages that the server writes.
const settingsPath = "assets/js/settings.js"

// publicSettings gives, as JSON, the settings that shape the pages.
func publicSettings(cfg *config.Config) ([]byte, error) {
	passkeyOrigins := []string{}
	if factor.PasskeyDomain(cfg) != "" {
		passkeyOrigins = append([]string{cfg.PublicURL}, cfg.PasskeyOrigins...)
	}
	return json.Marshal(struct {
		AppName          string   `json:"appName"`
		CodeLength       int      `json:"codeLength"`
		CodeCooldown     float64  `json:"codeCooldown"` // in seconds
		CodeSignIn       bool     `json:"codeSignIn"`
		PasswordMin      int      `json:"passwordMin"`
		PasswordMax      int      `json:"passwordMax"`
		PurgeDays        float64  `json:"purgeDays"`
		PasskeyOrigins   []string `json:"passkeyOrigins"`
		RefreshExpired   bool     `json:"refreshExpired"`
		SignInEndsBearer bool     `json:"signInEndsBearer"`
	}{
		AppName:          strings.TrimSpace(cfg.Delivery.Text.AppName),
		CodeLength:       cfg.CodeLength,
		CodeCooldown:     cfg.CodeCooldown.Seconds(),
		CodeSignIn:       cfg.CodeSignIn,
		PasswordMin:      account.MinPassword,
		PasswordMax:      cfg.MobilePasswordMax,
		PurgeDays:        math.Ceil(cfg.PurgeDeletedAfter.Hours() / 24),
		PasskeyOrigins:   passkeyOrigins,
		RefreshExpired:   cfg.RefreshExpired,
		SignInEndsBearer: cfg.SignInEndsBearer,
	})
}

func settingsModule(settings []byte) *file {
	return newFile(settingsPath, fmt.Appendf(nil, "export default %s;\n", settings))
}

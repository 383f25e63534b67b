package pages

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/config"
)

// settingsPath is the one module of the pages that the server writes.
const settingsPath = "assets/js/settings.js"

// settingsModule tells the pages the settings that shape them. All of them are public.
func settingsModule(cfg *config.Config) (*file, error) {
	object, err := json.Marshal(struct {
		AppName      string  `json:"appName"`
		CodeLength   int     `json:"codeLength"`
		CodeCooldown float64 `json:"codeCooldown"` // in seconds
		CodeSignIn   bool    `json:"codeSignIn"`
		PasswordMin  int     `json:"passwordMin"`
		PasswordMax  int     `json:"passwordMax"`
		PurgeDays    float64 `json:"purgeDays"`
	}{
		AppName:      strings.TrimSpace(cfg.Delivery.Text.AppName),
		CodeLength:   cfg.CodeLength,
		CodeCooldown: cfg.CodeCooldown.Seconds(),
		CodeSignIn:   cfg.CodeSignIn,
		PasswordMin:  account.MinPassword,
		PasswordMax:  cfg.MobilePasswordMax,
		PurgeDays:    math.Ceil(cfg.PurgeDeletedAfter.Hours() / 24),
	})
	return newFile(settingsPath, fmt.Appendf(nil, "export default %s;\n", object)), err
}

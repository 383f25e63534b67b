package hooks

import (
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/session"
)

// PushToken is where one device receives notifications.
type PushToken struct {
	Token string
	Type  string // "android", "ios", "huawei" or "web"; empty if the app did not say
}

// PushTokens lists the tokens of the devices on which an account is signed in,
// the latest first. Whether it wants notifications is its record's is_notify.
func PushTokens(app core.App, userID string) ([]PushToken, error) {
	devices, err := session.Devices(app, userID)
	var tokens []PushToken
	for _, d := range devices {
		tokens = append(tokens, PushToken{Token: d.PushToken, Type: d.Type})
	}
	return tokens, err
}

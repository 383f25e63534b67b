package hooks

import (
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/notify"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/delivery/push"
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

// Notification is what [Push] sends. It needs a title, a body or data, and
// holds about 4,000 bytes of them.
type Notification struct {
	Title string
	Body  string
	Data  map[string]string

	// Important sends it even if the account's is_notify is off, as it is at first.
	Important bool
}

// PushResult says how many of an account's devices will get a notification.
type PushResult struct {
	Devices int // will get it
	Skipped int // are signed in, and will not

	// Reason says why some or all get nothing: "notifications_off", "no_devices",
	// "huawei", "banned" or "inactive". Otherwise it is empty.
	Reason string
}

// Push sends a notification to an account's devices by FCM, in the background.
// In a hook, pass e.App: it is then sent only if the operation commits. It fails
// for an unknown account, and without MIFTAH_FCM_CREDENTIALS_FILE.
func Push(app core.App, userID string, n Notification) (PushResult, error) {
	result, err := notify.Of(app).Push(app, userID, push.Message{Title: n.Title, Body: n.Body, Data: n.Data}, n.Important)
	return PushResult{Devices: result.Devices, Skipped: result.Skipped, Reason: string(result.Reason)}, err
}

// Package notify decides which of an account's devices get a push notification:
// when it is asked for, and again when it leaves.
package notify

import (
	"cmp"
	"errors"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/delivery/outbox"
	"github.com/miftah-auth/miftah/internal/delivery/push"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// ErrOff means that FCM is not set up.
var ErrOff = errors.New("push is off: set MIFTAH_FCM_CREDENTIALS_FILE")

// Reason is why a device gets nothing. Callers read these names.
type Reason string

// The reasons.
const (
	Inactive         Reason = "inactive" // pending, disabled or deleted
	Banned           Reason = "banned"
	NotificationsOff Reason = "notifications_off"
	NoDevices        Reason = "no_devices"
	Huawei           Reason = "huawei"
	SignedOut        Reason = "signed_out" // since the push was stored
)

// Result says what became of a push.
type Result struct {
	Devices int    // that will get it
	Skipped int    // that are signed in, and will not
	Reason  Reason // empty if there are devices, and all will get it
}

// Service stores pushes.
type Service struct {
	Gate
	outbox *outbox.Outbox
}

const storeKey = "miftahNotify"

// Bind gives an app its service.
func Bind(app core.App, gate Gate, o *outbox.Outbox) { app.Store().Set(storeKey, &Service{gate, o}) }

// Of finds the service of an app, or of one of its transactions. It is nil before Bind.
func Of(app core.App) *Service {
	s, _ := app.Store().Get(storeKey).(*Service)
	return s
}

// Push stores a message for each device that may have it, in app's transaction if it has one.
// An important one goes to an account that has not asked for notifications, too.
func (s *Service) Push(app core.App, userID string, m push.Message, important bool) (Result, error) {
	if s == nil || !s.outbox.HasPush() {
		return Result{}, ErrOff
	}
	if err := m.Check(); err != nil {
		return Result{}, err
	}
	return store.TxValue(app, func(tx core.App) (result Result, err error) {
		u, err := user.ByID(tx, userID)
		if u == nil {
			return result, cmp.Or(err, error(fault.NotFound))
		}
		devices, err := devicesOf(tx, "user = ?", userID)
		if err != nil {
			return result, err
		}
		if len(devices) == 0 {
			result.Reason = cmp.Or(s.refusal(u, device{}, important), NoDevices)
		}
		for _, d := range devices {
			if why := s.refusal(u, d, important); why != "" {
				result.Skipped, result.Reason = result.Skipped+1, why
				continue
			}
			if err := s.outbox.EnqueuePush(tx, userID, outbox.Push{Message: m, Device: d.id, Important: important}); err != nil {
				return result, err
			}
			result.Devices++
		}
		return result, nil
	})
}

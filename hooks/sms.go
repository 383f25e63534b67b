package hooks

import (
	"context"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
)

// SMS is one message for a sender of your own.
type SMS struct {
	ID      string // the same on every attempt
	To      string // in E.164
	Text    string
	Code    string    // for a provider that words the message itself; empty in a notice
	Locale  string    // "ar" or "en"
	Expires time.Time // after which it is of no use
}

// SMSSender hands a message to a provider, and gives the provider's id for it,
// if there is one. After an error the outbox tries the route's next provider,
// and later this one again. It is called from many goroutines at once.
type SMSSender func(ctx context.Context, message SMS) (ref string, err error)

// AddSMSSender registers a sender under a name for MIFTAH_SMS_ROUTES. Without
// that setting, yours are tried before the built-in ones. It panics if send is
// nil or the app has bootstrapped.
func (a *App) AddSMSSender(name string, send SMSSender) {
	if send == nil || a.server.Core != nil {
		panic("hooks: AddSMSSender needs a sender, and must be called before Start")
	}
	a.server.Senders[name] = sms.SenderFunc(func(ctx context.Context, m sms.Message) (string, error) {
		return send(ctx, SMS{ID: m.ID, To: m.To, Text: m.Text, Code: m.Code, Locale: m.Locale, Expires: m.Expires})
	})
}

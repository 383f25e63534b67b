// Package outbox delivers codes, notices, webhooks and pushes. A message is stored
// in the transaction of its cause, sent in the background, and retried until it
// is accepted or of no more use.
package outbox

import (
	"context"
	"crypto/cipher"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/delivery/compose"
	"github.com/miftah-auth/miftah/internal/delivery/mail"
	"github.com/miftah-auth/miftah/internal/delivery/push"
	"github.com/miftah-auth/miftah/internal/delivery/sms"
	"github.com/miftah-auth/miftah/internal/delivery/standing"
	"github.com/miftah-auth/miftah/internal/delivery/webhook"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// Config holds every delivery setting.
type Config struct {
	SMS     sms.Config
	Mail    mail.Config
	Text    compose.Config
	Webhook webhook.Config
	Push    push.Config
}

// Options is what an Outbox is made from. Only Key is required.
type Options struct {
	Config  Config
	Key     []byte                // 32 bytes, to encrypt the codes that wait
	Senders map[string]sms.Sender // the developer's own, by name
	Console io.Writer             // standard output when nil
	Now     func() time.Time

	// CodeAlive is asked before each attempt; a dead code's message is dropped.
	CodeAlive func(app core.App, codeID string) (bool, error)

	// Accounts is needed to send webhooks and pushes.
	Accounts Accounts

	// Observe is told of each attempt at a code or a notice, from many goroutines at once.
	Observe func(provider string, err error)

	// ObserveEntered is told of each SMS whose code was entered in the end.
	ObserveEntered func(standing.Outcome)

	// OnDuty, if set, says whether this node is the one that sends just now. While it
	// is not, no worker takes up a message or tries one again.
	OnDuty func() bool

	// NoCountryLimit says that no budget holds back the countries that the settings do not name.
	NoCountryLimit bool
}

// Outbox stores messages and sends them.
type Outbox struct {
	app     core.App
	opts    Options
	texts   *compose.Composer
	router  *sms.Router
	mailer  *mail.Mailer
	aead    cipher.AEAD
	lanes   lanes
	early   *lru.Cache[string, sms.Receipt] // receipts not yet matched to a row
	asking  sync.Map                        // by message id, the provider whose acceptance may not be stored yet
	trickle standing.Trickle

	receiver *webhook.Sender   // nil without one
	backlogs map[string]*queue // by channel, those that are set up

	backOff       func(round int) time.Duration
	followUpWait  func(queuedFor time.Duration) time.Duration
	orderPatience time.Duration

	// Stop ends running at once, and sending when its patience runs out.
	running, sending        context.Context
	stopRunning, cutSending context.CancelFunc

	mu      sync.Mutex
	started bool
	active  map[string]bool // ids with a worker; true asks it to look again
	workers sync.WaitGroup
}

// New checks the settings and takes over PocketBase's mail. It touches no
// table, so it may run before the app is bootstrapped.
func New(app core.App, opts Options) (*Outbox, error) {
	if opts.Now == nil {
		opts.Now = time.Now
	}
	if opts.Console == nil {
		opts.Console = os.Stdout
	}
	console := &lockedWriter{out: opts.Console}
	o := &Outbox{app: app, opts: opts, backOff: backOff, followUpWait: followUpWait, orderPatience: orderPatience, active: map[string]bool{}}

	var err error
	if o.aead, err = newAEAD(opts.Key); err != nil {
		return nil, err
	}
	if o.early, err = lru.New[string, sms.Receipt](1024); err != nil {
		return nil, err
	}
	if o.texts, err = compose.New(opts.Config.Text); err != nil {
		return nil, err
	}
	if o.router, err = sms.NewRouter(opts.Config.SMS, sms.Options{Senders: opts.Senders, Console: console, Now: opts.Now}); err != nil {
		return nil, err
	}
	if o.mailer, err = mail.New(app, opts.Config.Mail, console); err != nil {
		return nil, err
	}
	if err := o.openQueues(); err != nil {
		return nil, err
	}

	o.mailer.Bind()
	o.running, o.stopRunning = context.WithCancel(context.Background())
	o.sending, o.cutSending = context.WithCancel(context.Background())
	return o, nil
}

// Routable reports whether a message could be sent to an email address or a
// stored phone.
func (o *Outbox) Routable(to string) bool {
	_, providers := o.Route(to)
	return len(providers) > 0
}

// Route gives the name of the route for a recipient, and its providers.
func (o *Outbox) Route(to string) (name string, providers []string) {
	switch {
	case isEmail(to):
		return channelEmail, []string{o.mailer.Provider()}
	case phone.Textable(to):
		return o.router.Route(to)
	}
	return "", nil
}

// Warnings lists the lines to show at start-up. Call it once the app is
// bootstrapped, so that the dashboard's mail settings count.
func (o *Outbox) Warnings() []string {
	lines := o.router.Warnings()
	if o.opts.NoCountryLimit && o.router.ReachesEveryCountry() {
		lines = append(lines, "Every country on earth can be texted, with no limit of its own. "+
			"Set MIFTAH_SMS_COUNTRY_LIMITS, such as SY=1800,*=100, or leave * out of MIFTAH_SMS_ROUTES.")
	}
	if o.mailer.Provider() == mail.Console {
		lines = append(lines, "Email goes to the console: messages are printed here and reach no inbox. Set MIFTAH_SMTP_HOST.")
	}
	return append(lines, o.texts.Warnings()...)
}

func isEmail(to string) bool {
	return strings.Contains(to, "@")
}

type lockedWriter struct {
	mu  sync.Mutex
	out io.Writer
}

func (w *lockedWriter) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.out.Write(p)
}

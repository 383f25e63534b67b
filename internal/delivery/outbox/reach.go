package outbox

import (
	"context"
	"sync"

	"github.com/miftah-auth/miftah/internal/delivery/mail"
)

// Reach connects to every sender that is set up, all at once, and sends nothing.
func (o *Outbox) Reach(ctx context.Context) map[string]error {
	var (
		mu      sync.Mutex
		all     sync.WaitGroup
		results = map[string]error{}
	)
	keep := func(name string, err error) {
		mu.Lock()
		defer mu.Unlock()
		results[name] = err
	}
	for _, name := range o.router.Providers() {
		all.Go(func() { keep(name, o.router.Reach(ctx, name)) })
	}
	for _, q := range o.backlogs {
		all.Go(func() { keep(q.name, q.reach(ctx)) })
	}
	if o.mailer.Provider() == mail.SMTP {
		keep(mail.SMTP, o.mailer.Reach(ctx))
	}
	all.Wait()
	return results
}

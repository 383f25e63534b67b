package outbox

import (
	"slices"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/delivery/standing"
)

// orderSMS sorts the providers that may take an SMS. Those whose codes do not
// arrive go behind the rest, then those that keep failing, and last those that
// this recipient has just waited for in vain.
func (o *Outbox) orderSMS(r *row, providers []string) ([]string, error) {
	if len(providers) < 2 {
		return providers, nil
	}
	waitedFor, err := o.earlierSenders(r)
	if err != nil {
		return nil, err
	}
	if len(waitedFor) > 0 {
		next := slices.Index(providers, waitedFor[len(waitedFor)-1]) + 1
		providers = slices.Concat(providers[next:], providers[:next])
	}

	firstTry := r.CodeID != "" && r.ResendOf == "" && r.Attempts == 0
	down, err := o.trickle.Down(o.app, r.Recipient, firstTry)
	if err != nil {
		return nil, err
	}
	providers = o.router.Order(toTheEnd(providers, func(p string) bool { return down[p] }))
	for _, sender := range waitedFor {
		providers = toTheEnd(providers, func(p string) bool { return p == sender })
	}
	return providers, nil
}

func toTheEnd(providers []string, moves func(string) bool) []string {
	stays := func(p string) bool { return !moves(p) }
	return append(slices.DeleteFunc(slices.Clone(providers), moves), slices.DeleteFunc(slices.Clone(providers), stays)...)
}

// earlierSenders lists who took the messages that r resends, the oldest first.
func (o *Outbox) earlierSenders(r *row) (senders []string, err error) {
	if r.ResendOf == "" {
		return nil, nil
	}
	// In a transaction, so that no send is stored between the reading and senderOf.
	err = o.app.RunInTransaction(func(tx core.App) error {
		t, err := threadOf(tx, r.Recipient)
		for _, earlier := range slices.Backward(t.chain(r.ResendOf)) {
			if sender := o.senderOf(earlier); sender != "" {
				senders = append(senders, sender)
			}
		}
		return err
	})
	return senders, err
}

// learn counts an SMS whose code was entered for or against its provider.
func (o *Outbox) learn(tx core.App, r *row, provider string) error {
	r.Prefix = standing.Prefix(r.Recipient)
	outcome := standing.Outcome{Provider: provider, To: r.Recipient, Resent: r.Resent, Took: r.Entered.Sub(r.Created)}
	tx.TxInfo().OnComplete(func(err error) error {
		if err == nil && o.opts.ObserveEntered != nil {
			o.opts.ObserveEntered(outcome)
		}
		return nil
	})
	return standing.Record(tx, outcome)
}

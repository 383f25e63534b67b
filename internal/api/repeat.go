package api

import (
	"bytes"
	"context"
	"crypto/hmac"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/ticket"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	repeatHeader  = "Idempotency-Key"
	maxRepeatKey  = 255
	maxKeptReply  = 32 << 10
	maxMismatches = 5
)

// keptReply is the first success of a request with an Idempotency-Key.
type keptReply struct {
	Inputs     []byte // a keyed hash of the body
	Mismatches int
	Standing   account.Standing
	Status     int
	Body       []byte
}

// Repeats answers a request whose reply was lost with that reply, and does nothing twice.
type Repeats struct {
	accounts *account.Service
	kept     ticket.Book[keptReply]
	running  sync.Map // of names, each with a channel that closes as its request ends
}

// NewRepeats builds one.
func NewRepeats(accounts *account.Service) *Repeats {
	return &Repeats{accounts: accounts, kept: ticket.Book[keptReply]{
		Kind: "repeat", Life: 10 * time.Minute, Most: 100_000, Keys: &accounts.Sessions.Keys, Now: accounts.Now,
	}}
}

// Wanted reports whether a request asks for it.
func (*Repeats) Wanted(in *http.Request) bool {
	return in.Method == http.MethodPost && in.Header.Get(repeatHeader) != ""
}

// Once runs a request, unless it has succeeded already. Inputs is its body, in a
// form that is the same however it was encoded.
func (p *Repeats) Once(ctx context.Context, e *core.RequestEvent, inputs []string, run func() error) error {
	in := e.Request
	key := in.Header.Get(repeatHeader)
	if len(key) > maxRepeatKey {
		return fault.Invalid(fault.Field{Name: repeatHeader, Rule: "max", Param: "255"})
	}
	name := strings.Join([]string{key, in.URL.Path, Bearer(in), strings.ToLower(UserType(in))}, "\n")
	leave, err := p.enter(ctx, name)
	if err != nil {
		return err
	}
	defer leave()

	digest := p.kept.Keys.Names.Digest(inputs...)
	first, err := p.kept.Get(p.accounts.App, name)
	switch {
	case err != nil:
		return err
	case first == nil:
		return p.runAndKeep(ctx, e, name, digest, run)
	case !hmac.Equal(first.Inputs, digest):
		return p.mismatch(ctx, name, *first)
	}
	if err := p.accounts.StillStands(first.Standing); err != nil {
		return err
	}
	audit.Report(ctx, p.accounts.App, first.Standing.Outcome)
	e.Response.Header().Set("Cache-Control", "no-store")
	return e.Blob(first.Status, "application/json", first.Body)
}

// enter makes a retry that overtakes its first attempt wait for it.
func (p *Repeats) enter(ctx context.Context, name string) (leave func(), err error) {
	mine := make(chan struct{})
	for {
		other, busy := p.running.LoadOrStore(name, mine)
		if !busy {
			return func() { p.running.Delete(name); close(mine) }, nil
		}
		select {
		case <-other.(chan struct{}):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// runAndKeep stores the reply even if the client has gone: that is when it is needed.
func (p *Repeats) runAndKeep(ctx context.Context, e *core.RequestEvent, name string, digest []byte, run func() error) error {
	copied := &copier{ResponseWriter: e.Response}
	e.Response = copied
	defer func() { e.Response = copied.ResponseWriter }()
	err := run()

	if status := e.Status(); status >= http.StatusOK && status < http.StatusMultipleChoices && copied.body.Len() <= maxKeptReply {
		reply := keptReply{Inputs: digest, Status: status, Body: copied.body.Bytes()}
		failure := store.Tx(p.accounts.App, func(tx core.App) (err error) {
			if reply.Standing, err = p.accounts.StandingOf(tx, audit.CallerOf(ctx).Outcome); err != nil {
				return err
			}
			return p.kept.Put(tx, name, "", reply)
		})
		if failure != nil {
			e.App.Logger().Warn("A reply could not be kept for a repeat", "error", failure.Error())
		}
	}
	return err
}

// mismatch counts another body as a wrong guess: whoever knew the key could
// otherwise try passwords and codes against the first one for free.
func (p *Repeats) mismatch(ctx context.Context, name string, first keptReply) (err error) {
	if first.Mismatches++; first.Mismatches < maxMismatches {
		err = p.kept.Update(p.accounts.App, name, first)
	} else {
		err = p.kept.Drop(p.accounts.App, name)
	}
	if err == nil {
		err = p.accounts.CountGuess(ctx, first.Standing.User)
	}
	if err != nil {
		return err
	}
	return fault.Broke(repeatHeader, "reused")
}

// copier keeps a copy of a reply as it is written.
type copier struct {
	http.ResponseWriter
	body bytes.Buffer
}

func (c *copier) Write(p []byte) (int, error) {
	c.body.Write(p)
	return c.ResponseWriter.Write(p)
}

// Unwrap lets PocketBase read the status.
func (c *copier) Unwrap() http.ResponseWriter { return c.ResponseWriter }

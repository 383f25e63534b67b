package outbox

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/delivery/compose"
)

// Kind says why a message is sent.
type Kind = compose.Kind

const noticeLife = 24 * time.Hour

// Message is a code or a notice for one recipient.
type Message struct {
	To           string // E.164, or an email address
	Kind         Kind
	Locale       string    // "ar" or "en"
	Code, CodeID string    // empty in a notice
	Expires      time.Time // a notice without one is tried for a day
}

// Enqueue stores m in the caller's transaction, and sends it once that
// commits. A message with no route is stored as failed, so that a notice to
// an old number cannot undo the change that it reports.
func (o *Outbox) Enqueue(tx core.App, m Message) error {
	switch {
	case m.To == "":
		return errors.New("outbox: the message has no recipient")
	case !slices.Contains(compose.Kinds(), m.Kind):
		return fmt.Errorf("outbox: unknown kind %q", m.Kind)
	case m.Kind.HasCode() && (m.Code == "" || m.Expires.IsZero()):
		return fmt.Errorf("outbox: a message of kind %s needs a code and its expiry", m.Kind)
	}

	now := o.opts.Now()
	if m.Expires.IsZero() {
		m.Expires = now.Add(noticeLife)
	}
	r := newRow(m, now)

	return tx.RunInTransaction(func(tx core.App) error {
		if m.CodeID != "" {
			earlier, err := threadOf(tx, m.To)
			if err != nil {
				return fmt.Errorf("outbox: read the earlier messages: %w", err)
			}
			r.ResendOf = earlier.unanswered(m.Kind, now)
		}
		if err := tx.DB().Model(r).Insert(); err != nil {
			return fmt.Errorf("outbox: store the message: %w", err)
		}
		if m.Kind.HasCode() {
			if err := o.storeCode(tx, r, m.Code); err != nil {
				return fmt.Errorf("outbox: store the code: %w", err)
			}
		}

		tx.TxInfo().OnComplete(func(txErr error) error {
			if txErr == nil {
				o.dispatch(r.ID)
			}
			return nil
		})
		return nil
	})
}

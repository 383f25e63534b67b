package outbox

import (
	"database/sql"
	"errors"
	"net/http"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/router"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/sms"
)

// Mount adds the route for Twilio's receipts, if they can be checked.
func (o *Outbox) Mount(r *router.Router[*core.RequestEvent]) {
	if o.opts.Config.SMS.Twilio.AuthToken != "" {
		r.POST(sms.TwilioReceiptPath, o.twilioReceipt)
	}
}

func (o *Outbox) twilioReceipt(e *core.RequestEvent) error {
	receipt, err := o.opts.Config.SMS.Twilio.ReadReceipt(e.Request)
	if errors.Is(err, sms.ErrReceiptSignature) {
		return e.ForbiddenError(err.Error(), nil)
	}
	if err != nil {
		return e.BadRequestError(err.Error(), nil)
	}

	// Steps on the way, such as "sent", may come in any order and change nothing.
	if receipt.Delivered() || receipt.Lost() {
		// It can overtake Twilio's answer to the send, so it is kept where the
		// worker looks once that answer is stored.
		o.early.ContainsOrAdd(receipt.Ref, receipt)
		if err := o.applyReceipt(receipt.Ref); err != nil {
			return e.InternalServerError("The receipt could not be stored.", err)
		}
	}
	return e.NoContent(http.StatusNoContent)
}

// applyReceipt settles the message that a kept receipt is about. The first
// final receipt wins.
func (o *Outbox) applyReceipt(ref string) error {
	receipt, ok := o.early.Peek(ref)
	if !ok {
		return nil
	}

	var r *row
	err := o.app.RunInTransaction(func(tx core.App) (err error) {
		r, err = findRow(tx, dbx.HashExp{"ref": ref, "provider": sms.Twilio})
		if err != nil || r.State != stateSent || len(r.History) == 0 {
			return err
		}
		o.settle(r, receipt)
		return o.save(tx, r)
	})
	if errors.Is(err, sql.ErrNoRows) {
		return nil
	}
	if err != nil {
		return err
	}

	o.early.Remove(ref)
	if r.State == stateWaiting {
		o.dispatch(r.ID)
	}
	return nil
}

func (o *Outbox) settle(r *row, receipt sms.Receipt) {
	last := &r.History[len(r.History)-1]
	if receipt.Delivered() {
		r.State, last.Result = stateDelivered, resultDelivered
		return
	}

	r.State = stateFailed
	if o.canFallBack(r) {
		r.State = stateWaiting
	}
	r.Error = "Twilio reported " + receipt.Status
	if receipt.ErrorCode != "" {
		r.Error += ", error " + failure.Text(receipt.ErrorCode)
	}
	last.Result, last.Error = resultUndelivered, r.Error
}

// awaitsReceipt reports whether a receipt could still send r another way.
func (o *Outbox) awaitsReceipt(r *row) bool {
	return r.State == stateSent && r.Provider == sms.Twilio && o.canFallBack(r)
}

// canFallBack is false if Twilio is not asked for receipts: the code was then not kept.
func (o *Outbox) canFallBack(r *row) bool {
	_, route := o.Route(r.Recipient)
	return o.opts.Config.SMS.Twilio.Callback() != "" && len(r.untried(route)) > 0
}

package outbox

import (
	"context"
	"errors"
	"time"

	"github.com/pocketbase/dbx"
)

// patrolEvery is how soon a message that another process left behind is found.
const patrolEvery = 30 * time.Second

// Start sends what is waiting, at once, and keeps looking for more. A node that
// comes back on duty calls it again.
func (o *Outbox) Start() {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.running.Err() != nil {
		return
	}
	if o.started {
		o.workers.Go(o.patrol)
		return
	}
	o.started = true

	o.startQueues()
	o.workers.Go(func() {
		for ok := true; ok; ok = o.pause(patrolEvery) {
			o.patrol()
		}
	})
}

func (o *Outbox) patrol() {
	if !o.onDuty() {
		return
	}
	if err := errors.Join(o.dispatchWaiting(), o.wipeExpiredCodes()); err != nil {
		o.app.Logger().Error("The outbox cannot look for waiting messages", "error", err.Error())
	}
}

// Stop ends the outbox for good. Sends under way may finish until ctx ends;
// what is not sent stays stored for the next start.
func (o *Outbox) Stop(ctx context.Context) {
	o.mu.Lock()
	o.stopRunning()
	o.mu.Unlock()

	defer o.cutSending()
	defer context.AfterFunc(ctx, o.cutSending)()
	o.workers.Wait()
}

func (o *Outbox) onDuty() bool { return o.opts.OnDuty == nil || o.opts.OnDuty() }

func (o *Outbox) dispatchWaiting() error {
	var ids []string
	err := o.app.DB().Select("id").From("outbox").Where(dbx.NewExp("state = 'waiting' AND " + ofCodes)).OrderBy("created").Column(&ids)
	for _, id := range ids {
		o.dispatch(id)
	}
	return err
}

// dispatch gives a message a worker, unless it has one. That one worker is
// the only writer of a waiting row.
func (o *Outbox) dispatch(id string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.running.Err() != nil {
		return
	}

	_, busy := o.active[id]
	o.active[id] = busy
	if !busy {
		o.workers.Go(func() {
			for again := true; again; again = o.retire(id) {
				o.deliver(id)
			}
		})
	}
}

// retire ends a worker, unless its message was dispatched in the meantime: a
// receipt may have put it back just as the worker finished.
func (o *Outbox) retire(id string) (again bool) {
	o.mu.Lock()
	defer o.mu.Unlock()

	if o.active[id] && o.running.Err() == nil {
		o.active[id] = false
		return true
	}
	delete(o.active, id)
	return false
}

// pause waits in real time, and reports false if the outbox stopped first.
func (o *Outbox) pause(d time.Duration) bool {
	select {
	case <-time.After(d):
		return o.running.Err() == nil
	case <-o.running.Done():
		return false
	}
}

// backOff is the wait after a failed round: short while someone is waiting
// for a code, then long, for notices.
func backOff(round int) time.Duration {
	if round >= 30 {
		return 15 * time.Minute
	}
	return min(time.Second<<round, 20*time.Second)
}

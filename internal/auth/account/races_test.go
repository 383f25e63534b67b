package account_test

import (
	"fmt"
	"net/http"
	"runtime"
	"sync"
	"testing"
	"time"

	"github.com/pocketbase/dbx"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// atOnce sends n requests together, and counts the replies by status.
func atOnce(n int, send func(i int) *testkit.Reply) map[int]int {
	var (
		all      sync.WaitGroup
		mu       sync.Mutex
		statuses = map[int]int{}
		start    = make(chan struct{})
	)
	for i := range n {
		all.Go(func() {
			<-start
			status := send(i).Status
			mu.Lock()
			defer mu.Unlock()
			statuses[status]++
		})
	}
	close(start)
	all.Wait()
	return statuses
}

func TestFiftyParallelSignUpsLeaveOneAccount(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "CODE_COOLDOWN=60s")

	statuses := atOnce(50, func(int) *testkit.Reply { return a.register(ownerPhone, testkit.Password) })

	wantEqual(t, "replies", fmt.Sprint(statuses), "map[200:50]")
	wantEqual(t, "accounts", a.Count("users"), 1)
	wantEqual(t, "messages", a.sentTo(ownerPhone), 1)
	a.verify(ownerPhone, a.Code(ownerPhone)).Expect(http.StatusOK)
	a.login(ownerPhone, testkit.Password).Expect(http.StatusOK)
}

func TestParallelSignUpsWithDifferentPasswordsKeepNone(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "CODE_COOLDOWN=60s")

	statuses := atOnce(10, func(i int) *testkit.Reply { return a.register(ownerPhone, fmt.Sprint("password-", i)) })

	wantEqual(t, "replies", fmt.Sprint(statuses), "map[200:10]")
	who := a.accountOf(a.verify(ownerPhone, a.Code(ownerPhone)))
	wantEqual(t, "has a password", a.User(who.ID).HasPassword(), false)
}

func TestFiftyParallelWrongGuessesGetFiveTries(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	code := a.start(ownerPhone, testkit.Password)

	statuses := atOnce(50, func(i int) *testkit.Reply { return a.verify(ownerPhone, fmt.Sprint(code, i)) })

	wantEqual(t, "replies", fmt.Sprint(statuses), "map[422:50]")
	wantEqual(t, "codes that were compared five times", a.Count("_codes WHERE guesses = 5"), 1)
	a.verify(ownerPhone, code).Refused(http.StatusUnprocessableEntity, "code_invalid")
}

func TestARightCodeSentFiftyTimesAtOnceWorksOnce(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	const once = "map[200:1 422:49]"

	code := a.start(ownerPhone, testkit.Password)
	wantEqual(t, "verify", fmt.Sprint(atOnce(50, func(int) *testkit.Reply { return a.verify(ownerPhone, code) })), once)
	wantEqual(t, "sessions", a.Count("sessions"), 1)

	a.askCode(sparePhone)
	code = a.Code(sparePhone)
	wantEqual(t, "code sign-in", fmt.Sprint(atOnce(50, func(int) *testkit.Reply { return a.enterCode(sparePhone, code) })), once)
	wantEqual(t, "sessions", a.Count("sessions"), 2)

	a.forget(ownerPhone)
	code = a.Code(ownerPhone)
	wantEqual(t, "reset", fmt.Sprint(atOnce(50, func(int) *testkit.Reply { return a.reset(ownerPhone, code, rivalPassword) })), once)
}

func TestParallelWrongPasswordsGetFiveAnswers(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t, "RATE_LIMITS=on")
	a.SignUp(ownerPhone)

	statuses := atOnce(30, func(int) *testkit.Reply { return a.login(ownerPhone, rivalPassword) })

	wantEqual(t, "replies", fmt.Sprint(statuses), "map[401:5 429:25]")
}

// The reset's transaction is held open until the logins, which have checked the
// old password by then, are all waiting to write.
func TestALoginInFlightDuringAResetGetsNoSession(t *testing.T) {
	t.Parallel()
	const logins = 5
	a := newMobileApp(t)
	a.SignUp(ownerPhone)
	a.forget(ownerPhone)
	code := a.Code(ownerPhone)
	a.Server.Outbox.Stop(t.Context()) // or it might be among those who wait

	writer := a.Server.NonconcurrentDB().(*dbx.DB).DB()
	outcome := make(chan map[int]int, 1)
	a.Server.OnRecordUpdate(user.Collection).BindFunc(func(e *core.RecordEvent) error {
		go func() {
			outcome <- atOnce(logins, func(int) *testkit.Reply { return a.login(ownerPhone, testkit.Password) })
		}()
		for deadline := time.Now().Add(time.Minute); writer.Stats().InUse < 1+logins; runtime.Gosched() {
			if time.Now().After(deadline) {
				t.Error("the logins never came to write")
				break
			}
		}
		return e.Next()
	})

	a.reset(ownerPhone, code, "brand-new-pass").Expect(http.StatusOK)

	wantEqual(t, "replies", fmt.Sprint(<-outcome), "map[401:5]")
	wantEqual(t, "sessions", a.Count("sessions"), 0)
}

package account_test

import (
	"context"
	"io"
	"net/http"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAFullHashingQueueAnswers503AndOthersAreServed(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	who := a.SignUp(ownerPhone)
	a.Restart(testkit.Env("BCRYPT_COST=12"))

	type answer struct {
		header http.Header
		body   string
	}
	refusals := make(chan answer, 1)
	ctx, hangUp := context.WithCancel(t.Context())
	var crowd sync.WaitGroup
	defer crowd.Wait()
	defer hangUp()

	for range 300 + runtime.NumCPU() {
		crowd.Go(func() {
			for ctx.Err() == nil {
				req, _ := http.NewRequestWithContext(ctx, http.MethodPost, a.URL+"/api/login",
					strings.NewReader(`{"email": "nobody@example.org", "password": "a-wrong-guess"}`))
				reply, err := http.DefaultClient.Do(req)
				if err != nil {
					return
				}
				body, _ := io.ReadAll(reply.Body)
				_ = reply.Body.Close()
				if reply.StatusCode != http.StatusUnauthorized {
					select {
					case refusals <- answer{reply.Header, reply.Status + " " + strings.TrimSpace(string(body))}:
					default:
					}
					return
				}
			}
		})
	}

	refusal := <-refusals
	wantEqual(t, "reply", refusal.body, `503 Service Unavailable {"message":"The server is busy. Try again shortly."}`)
	wantEqual(t, "error code", refusal.header.Get("X-Error-Code"), "server_busy")
	wantEqual(t, "Retry-After", refusal.header.Get("Retry-After"), "5")
	a.profile(who).Expect(http.StatusOK)
}

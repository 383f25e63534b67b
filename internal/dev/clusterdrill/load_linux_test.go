package clusterdrill_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// gap is the longest wait between successes.
type gap struct {
	last    time.Time
	longest time.Duration
}

func (g *gap) close() { g.longest, g.last = max(g.longest, time.Since(g.last)), time.Now() }

// load is mixed traffic at every machine, and what it has seen.
type load struct {
	t        *testing.T
	machines []*machine
	stop     func()

	mu        sync.Mutex
	reads     map[*machine]*gap
	writes    gap
	acked     int
	bite      time.Duration // the longest from a logout's reply to a 401 elsewhere
	stale     []string      // answers that lacked an acknowledged write
	signedUp  []string
	loggedOut []string
}

// startLoad has each machine check a token, flood it with junk ones, write, and see accounts through their lives.
func startLoad(t *testing.T, machines []*machine, resident testkit.Header) *load {
	l := &load{t: t, machines: machines, reads: map[*machine]*gap{}, writes: gap{last: time.Now()}}
	ctx, cancel := context.WithCancel(t.Context())
	var workers sync.WaitGroup
	l.stop = func() {
		cancel()
		workers.Wait()
	}
	t.Cleanup(cancel)
	repeat := func(rest time.Duration, work func()) {
		workers.Go(func() {
			for ; ctx.Err() == nil; time.Sleep(rest) {
				work()
			}
		})
	}

	for _, m := range machines {
		l.reads[m] = &gap{last: time.Now()}
	}
	for _, m := range machines {
		repeat(5*time.Millisecond, func() {
			if reply := l.call(m, http.MethodGet, "/api/profile", nil, resident); reply != nil && reply.Status == http.StatusOK {
				l.locked(l.reads[m].close)
			}
		})
		repeat(5*time.Millisecond, func() { l.call(m, http.MethodGet, "/api/profile", nil, testkit.Bearer(rand.Text())) })
		repeat(50*time.Millisecond, func() { l.write(m, http.MethodPut, "/api/profile", testkit.Body{"full_name": newName()}, resident) })
		repeat(50*time.Millisecond, func() { l.oneLife(m) })
	}
	return l
}

func newName() string {
	return "Lina " + strings.Map(func(c rune) rune { return 'a' + c%26 }, rand.Text()[:10])
}

func (l *load) locked(do func()) {
	l.mu.Lock()
	defer l.mu.Unlock()
	do()
}

// call gives nil if the machine is down, or says that it cannot answer.
func (l *load) call(m *machine, method, path string, body any, headers ...testkit.Header) *testkit.Reply {
	if m.broken.Load() {
		return nil
	}
	reply, err := m.Try(method, path, body, append(headers, testkit.AsClient)...)
	if err != nil || reply.Status == http.StatusServiceUnavailable && reply.Header.Get("Retry-After") != "" {
		return nil
	}
	if reply.Status >= http.StatusInternalServerError && l.t.Context().Err() == nil {
		l.t.Errorf("%s %s on %s: %d %s", method, path, m.name, reply.Status, reply.Body)
	}
	return reply
}

// write gives nil unless the write was acknowledged.
func (l *load) write(m *machine, method, path string, body any, headers ...testkit.Header) *testkit.Reply {
	reply := l.call(m, method, path, body, headers...)
	if reply == nil {
		return nil
	}
	if reply.Status >= http.StatusBadRequest {
		l.sawStale(m, path, reply)
		return nil
	}
	l.locked(func() {
		l.acked++
		l.writes.close()
	})
	return reply
}

func (l *load) sawStale(m *machine, what string, reply *testkit.Reply) {
	l.locked(func() {
		l.stale = append(l.stale, fmt.Sprintf("%s on %s: %d %s", what, m.name, reply.Status, reply.Body))
	})
}

// everywhere asks each machine at once, and again for a second while it is wrong. It gives the longest that any took.
func (l *load) everywhere(what string, auth testkit.Header, right func(*testkit.Reply) bool) (took time.Duration) {
	began := time.Now()
	var asking sync.WaitGroup
	for _, m := range l.machines {
		asking.Go(func() {
			reply := l.call(m, http.MethodGet, "/api/profile", nil, auth)
			if reply == nil || right(reply) {
				return
			}
			l.sawStale(m, what, reply)
			for reply != nil && !right(reply) && time.Since(began) < time.Second {
				time.Sleep(5 * time.Millisecond)
				reply = l.call(m, http.MethodGet, "/api/profile", nil, auth)
			}
			l.locked(func() { took = max(took, time.Since(began)) })
		})
	}
	asking.Wait()
	return took
}

func (l *load) oneLife(m *machine) {
	email, name := strings.ToLower(rand.Text())+"@example.com", newName()
	account := testkit.Body{"email": email, "password": testkit.Password, "full_name": "Lina Haddad", "role": "customer"}
	if l.write(m, http.MethodPost, "/api/auth/signup/", account) == nil {
		return
	}
	l.locked(func() { l.signedUp = append(l.signedUp, email) })

	reply := l.write(m, http.MethodPost, "/api/auth/login/", account)
	if reply == nil {
		return
	}
	token := reply.Text("token")
	auth := testkit.Bearer(token)
	l.everywhere("a new token", auth, func(r *testkit.Reply) bool { return r.Status == http.StatusOK })

	if l.write(m, http.MethodPut, "/api/profile", testkit.Body{"full_name": name}, auth) == nil {
		return
	}
	l.everywhere("a new name", auth, func(r *testkit.Reply) bool { return strings.Contains(r.Body, name) })

	if l.write(m, http.MethodPost, "/api/logout", nil, auth) == nil {
		return
	}
	took := l.everywhere("a logout", auth, func(r *testkit.Reply) bool { return r.Status == http.StatusUnauthorized })
	l.locked(func() { l.loggedOut, l.bite = append(l.loggedOut, token), max(l.bite, took) })
}

// lost counts the acknowledged sign-ups and logouts that some machine lacks. The load must have stopped.
func (l *load) lost() (n int) {
	lacking := map[string]bool{}
	for _, m := range l.machines {
		emails := m.column("SELECT email FROM users")
		for _, email := range l.signedUp {
			lacking[email] = lacking[email] || !emails[email]
		}
		for _, token := range l.loggedOut {
			lacking[token] = lacking[token] || m.Get("/api/profile", testkit.Bearer(token)).Status != http.StatusUnauthorized
		}
	}
	for _, lacks := range lacking {
		if lacks {
			n++
		}
	}
	return n
}

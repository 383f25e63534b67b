package e2e_test

import (
	"cmp"
	"database/sql"
	"encoding/json"
	"fmt"
	"net/http"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const secondPassword = "second-secret-8"

func loadSettings() []string { return []string{"BCRYPT_COST=4", "RATE_LIMITS=off"} }

// promise is what the server has acknowledged about one account.
type promise struct {
	email     string
	token     string
	retired   []string // tokens that a refresh has replaced
	passwords []string // one of these opens it: two while a change was unanswered
	loggedOut bool
	unsure    bool // a logout or a refresh was sent and not answered
}

// ledger drives mixed load, and remembers every acknowledgement.
type ledger struct {
	mu       sync.Mutex
	next     int
	promises []*promise
	answered atomic.Int64
	acked    chan struct{}
}

func newLedger() *ledger { return &ledger{acked: make(chan struct{}, 1)} }

// traffic runs until the server goes or stop is called.
func (l *ledger) traffic(t *testing.T, c *testkit.Client) (stop func()) {
	t.Helper()
	var workers sync.WaitGroup
	done := make(chan struct{})
	for range 12 {
		workers.Go(func() {
			for l.oneLife(t, c) {
				select {
				case <-done:
					return
				default:
				}
			}
		})
	}
	return func() {
		close(done)
		workers.Wait()
	}
}

// await returns after n more acknowledgements.
func (l *ledger) await(t *testing.T, n int) {
	t.Helper()
	for range n + 1 { // the first may be left over
		select {
		case <-l.acked:
		case <-time.After(time.Minute):
			t.Fatal("the server acknowledges nothing")
		}
	}
}

// oneLife takes a new account through its steps, and reports whether the server answered them all.
func (l *ledger) oneLife(t *testing.T, c *testkit.Client) bool {
	l.mu.Lock()
	l.next++
	n := l.next
	l.mu.Unlock()

	p := &promise{email: fmt.Sprintf("user%d@example.com", n), passwords: []string{testkit.Password}}
	var reply *testkit.Reply
	call := func(method, path string, body testkit.Body) bool {
		var err error
		if reply, err = c.Try(method, path, body, testkit.AsClient, testkit.Bearer(p.token)); err != nil {
			return false
		}
		if reply.Status >= http.StatusBadRequest {
			t.Errorf("%s: %d %s", path, reply.Status, reply.Body)
			return false
		}
		l.answered.Add(1)
		select {
		case l.acked <- struct{}{}:
		default:
		}
		return true
	}

	// Every other account is a phone's, with a JWT to renew. The rest have pairs to rotate.
	signUp, login, refresh := "/api/auth/signup/", "/api/v1/auth/login", "/api/v1/auth/refresh"
	account := testkit.Body{"email": p.email, "username": p.email, "password": testkit.Password, "full_name": "Lina Haddad", "role": "customer"}
	if n%2 == 0 {
		signUp, login, refresh = "/api/register", "/api/auth/login", "/api/token/refresh"
		account = testkit.Body{
			"email": p.email, "phone": fmt.Sprintf("093%07d", n), "password": testkit.Password, "password_confirmation": testkit.Password,
			"name": "Lina", "surname": "Haddad", "date_of_birth": "1990-01-01", "gender": "female",
		}
	}
	if !call(http.MethodPost, signUp, account) {
		return false
	}
	l.mu.Lock()
	l.promises = append(l.promises, p)
	l.mu.Unlock()

	if !call(http.MethodPost, login, account) {
		return false
	}
	granted := tokensIn(t, reply)
	p.token = granted.access()
	for range n % 5 {
		if p.unsure = !call(http.MethodPost, refresh, testkit.Body{"refreshToken": granted.refresh()}); p.unsure {
			return false
		}
		granted = tokensIn(t, reply)
		p.retired, p.token = append(p.retired, p.token), granted.access()
	}

	p.passwords = append(p.passwords, secondPassword)
	if !call(http.MethodPut, "/api/profile/update-password", testkit.Body{"current_password": testkit.Password, "password": secondPassword}) {
		return false
	}
	p.passwords = p.passwords[1:]

	if n%3 == 0 {
		if p.unsure = !call(http.MethodPost, "/api/logout", nil); p.unsure {
			return false
		}
		p.loggedOut = true
	}
	return call(http.MethodPost, "/api/auth/register", testkit.Body{"phone": fmt.Sprintf("094%07d", n), "password": testkit.Password})
}

// tokens has each name under which a login or a refresh gives them.
type tokens struct {
	Token        string `json:"token"`
	Access       string `json:"access_token"`
	Refresh      string `json:"refresh_token"`
	AccessToken  string `json:"accessToken"`
	RefreshToken string `json:"refreshToken"`
}

func (t tokens) access() string  { return cmp.Or(t.Token, t.Access, t.AccessToken) }
func (t tokens) refresh() string { return cmp.Or(t.Refresh, t.RefreshToken) }

func tokensIn(t *testing.T, reply *testkit.Reply) tokens {
	var body struct{ Data tokens }
	if err := json.Unmarshal([]byte(reply.Body), &body); err != nil || body.Data.access() == "" {
		t.Errorf("no token in %s", reply.Body)
	}
	return body.Data
}

// check holds a server to every promise. No traffic may be running.
func (l *ledger) check(t *testing.T, c *testkit.Client) {
	t.Helper()
	for _, p := range l.promises {
		if p.token != "" && !p.unsure {
			want := http.StatusOK
			if p.loggedOut {
				want = http.StatusUnauthorized
			}
			c.Get("/api/profile", testkit.Bearer(p.token)).Expect(want)
		}
		for _, token := range p.retired {
			c.Get("/api/profile", testkit.Bearer(token)).Expect(http.StatusUnauthorized)
		}
		opens := 0
		for _, password := range p.passwords {
			if c.Post("/api/auth/login/", testkit.Body{"email": p.email, "password": password}).Status == http.StatusOK {
				opens++
			}
		}
		if opens != 1 {
			t.Errorf("%s: %d of the passwords %v open it", p.email, opens, p.passwords)
		}
	}
}

// checkData looks for damage, and for any account that is half made.
func checkData(t *testing.T, dir string) {
	t.Helper()
	db, err := sql.Open("sqlite", filepath.Join(dir, "data.db")+"?_pragma=busy_timeout(10000)")
	testkit.Must(t, err)
	defer func() { testkit.Must(t, db.Close()) }()

	for problem, from := range map[string]string{
		"damage":                       "pragma_integrity_check WHERE integrity_check != 'ok'",
		"broken references":            "pragma_foreign_key_check",
		"customers without a profile":  "users WHERE role = 'customer' AND id NOT IN (SELECT user FROM customers)",
		"profiles without an account":  "customers WHERE user NOT IN (SELECT id FROM users)",
		"sign-ups without a code":      "users WHERE status = 'pending' AND id NOT IN (SELECT user FROM _codes)",
		"codes without a message":      "_codes WHERE destination NOT IN (SELECT recipient FROM outbox)",
		"refreshes that are half done": "sessions WHERE id NOT IN (SELECT session FROM _tokens WHERE spent_at = '')",
		"sessions without a token":     "sessions WHERE id NOT IN (SELECT session FROM _tokens)",
		"accounts without a trail":     "users WHERE id NOT IN (SELECT user FROM audit_events WHERE action = 'sign_up')",
	} {
		var n int
		testkit.Must(t, db.QueryRow("SELECT count(*) FROM "+from).Scan(&n))
		if n > 0 {
			t.Errorf("%s: %d", problem, n)
		}
	}
}

package main

import (
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"path/filepath"
	"sync/atomic"
)

// target is a running Miftah, with the work that it can be given.
type target struct {
	*process
	credentials
	name     string
	accounts int
	disk     int64 // the size of the database as seeded
	provider *provider

	checks []request
	turns  atomic.Int64 // so that no two visits are about one phone
}

func (b *bench) startMiftah(name, program, dir string, accounts int) (t *target, err error) {
	// The limits stay on, so that their cost is counted, but out of reach.
	environ := []string{"MIFTAH_SMS_WEBHOOK_URL=" + b.webhook, "MIFTAH_JWT_SECRET=" + jwtSecret, "MIFTAH_CODE_COOLDOWN=0s"}
	for _, limit := range []string{"REQUESTS_PER_MINUTE", "CODES_PER_ADDRESS", "SMS_DAILY_LIMIT"} {
		environ = append(environ, "MIFTAH_"+limit+"=1000000000")
	}
	startAndStop := func() error {
		p, err := start(program, dir, environ...)
		if err == nil {
			p.stop()
		}
		return err
	}

	t = &target{name: name, accounts: accounts, provider: b.provider}
	if err := startAndStop(); err != nil { // to migrate
		return nil, err
	}
	if t.credentials, err = seed(dir, accounts, b.tokens, b.hash); err != nil {
		return nil, err
	}
	if err := startAndStop(); err != nil { // to index the names
		return nil, err
	}
	file, err := os.Stat(filepath.Join(dir, "data.db"))
	if err != nil {
		return nil, err
	}
	t.disk = file.Size()
	for _, token := range t.checked {
		t.checks = append(t.checks, get("/api/profile", token))
	}
	t.process, err = start(program, dir, environ...)
	return t, err
}

func (t *target) cachedChecks() []request { return t.checks[:cachedTokens] }

func (t *target) spreadChecks() visit {
	return func(c *connection) error { return c.call(t.checks[rand.IntN(len(t.checks))], nil) }
}

// firstChecks shows the server each token once.
func (t *target) firstChecks() visit { return once(t.checks) }

func (t *target) statusChecks() (requests []request) {
	for _, p := range t.status {
		requests = append(requests, get("/api/v1/auth/status", p.Access))
	}
	return requests
}

// inTurn replaces each of some credentials in turn, as that many phones would.
func inTurn[T any](all []T, replace func(*connection, *T) error) visit {
	line := make(chan *T, len(all))
	for i := range all {
		line <- &all[i]
	}
	return func(c *connection) error {
		next := <-line
		defer func() { line <- next }()
		return replace(c, next)
	}
}

func (t *target) renewals() visit {
	return inTurn(t.renewed, func(c *connection, token *string) error {
		return c.call(post("/api/token/refresh", *token, "{}"), &struct{ Token *string }{token})
	})
}

func (t *target) rotations() visit {
	return inTurn(t.rotated, func(c *connection, p *pair) error {
		return c.call(post("/api/v1/auth/refresh", p.Access, fmt.Sprintf(`{"refreshToken":%q}`, p.Refresh)), p)
	})
}

func (t *target) somePhone() string { return phoneOf(spread(int(t.turns.Add(1)), t.accounts)) }
func (t *target) newPhone() string  { return fmt.Sprintf("+96393%07d", t.turns.Add(1)*7919%10_000_000) }

func withPassword(path, phone string) request {
	return post(path, "", fmt.Sprintf(`{"phone":%q,"password":%q}`, phone, password))
}

func (t *target) logins() visit {
	return func(c *connection) error { return c.call(withPassword("/api/auth/login", t.somePhone()), nil) }
}

func (t *target) signUps() visit {
	return func(c *connection) error { return c.call(withPassword("/api/auth/register", t.newPhone()), nil) }
}

// codeSignIns asks for a code, waits for the provider to get it, and signs in with it.
func (t *target) codeSignIns() visit {
	return func(c *connection) error {
		phone := t.somePhone()
		code, err := t.provider.codeAfter(c, post("/api/auth/code/send", "", fmt.Sprintf(`{"phone":%q}`, phone)), phone)
		if err != nil {
			return err
		}
		return c.call(post("/api/auth/code/verify", "", fmt.Sprintf(`{"phone":%q,"code":%q}`, phone, code)), nil)
	}
}

func (t *target) searches() visit {
	return func(c *connection) error {
		return c.call(get("/api/v1/users?search="+url.QueryEscape(t.somePhone()), t.admin.Access), nil)
	}
}

package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"golang.org/x/crypto/bcrypt"

	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/server"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	password = "open-sesame-7"
	cost     = bcrypt.DefaultCost
	sessions = 10_000

	// numbers makes rows 1 to ?1. The multiplier scatters their phones and emails.
	numbers = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?1) "
)

func phoneOf(n int) string { return fmt.Sprintf("+96394%07d", n*7919%10_000_000) }
func emailOf(n int) string { return fmt.Sprintf("u%07d@example.com", n*7919%10_000_000) }

// spread picks the nth of the accounts so that picks cover the whole table.
func spread(n, accounts int) int { return 1 + n*104_729%accounts }

// tokens are the credentials of a seeded database.
type tokens struct {
	jwts, opaque []string
	admin        string
}

func seedMiftah(dir string, accounts int, hash []byte) (t tokens, err error) {
	s := server.New(server.Options{Environ: []string{"MIFTAH_ACCESS_TTL=1d"}, DataDir: dir})
	if err := s.Bootstrap(); err != nil {
		return t, err
	}
	defer func() { err = errors.Join(err, closeApp(s)) }()
	if err := s.RunAllMigrations(); err != nil {
		return t, err
	}

	err = store.Tx(s, func(tx core.App) error {
		err := store.Exec(tx, "PRAGMA cache_size = -500000")
		err = errors.Join(err, store.UserNumbers.Raise(tx, int64(accounts)+1), store.Exec(tx, numbers+`
			INSERT INTO users (id, number, name, phone, email, password, tokenKey, role, status, locale, phone_verified_at, created, updated)
			SELECT lower(printf('%s-%s-4%.3s-a%.3s-%s', hex(randomblob(4)), hex(randomblob(2)), hex(randomblob(2)), hex(randomblob(2)), hex(randomblob(6)))),
				i, 'مستخدم ' || i, printf('+96394%07d', i * 7919 % 10000000), printf('u%07d@example.com', i * 7919 % 10000000),
				?2, hex(randomblob(25)), iif(i = ?1, 'admin', 'user'), 'active', 'ar', ?3, ?3, ?3 FROM n`,
			accounts+1, string(hash), store.Time(time.Now())))
		if err != nil {
			return err
		}

		ctx := audit.With(context.Background(), &audit.Caller{API: "mobile"})
		open := func(number int, format session.Format) (token string) {
			u, findErr := user.ByNumber(tx, int64(number))
			if err = errors.Join(err, findErr); err != nil {
				return ""
			}
			var grant *session.Grant
			if grant, err = s.Core.Sessions.Open(ctx, tx, u, session.By(session.ByPassword, session.FactorPassword), session.Request{Format: format}); err != nil {
				return ""
			}
			return grant.Token
		}
		for n := range sessions {
			t.jwts = append(t.jwts, open(spread(n, accounts), session.FormatRenewable))
			t.opaque = append(t.opaque, open(spread(n, accounts), session.FormatPair))
		}
		t.admin = open(accounts+1, session.FormatPair)
		return err
	})
	return t, err
}

// seedStock gives requests in which each of many users reads their own record.
func seedStock(dir string, accounts int, hash []byte, logs bool) (reads []request, err error) {
	app := core.NewBaseApp(core.BaseAppConfig{DataDir: dir})
	if err := app.Bootstrap(); err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, closeApp(app)) }()

	if !logs {
		app.Settings().Logs.MaxDays = 0
	}
	err = errors.Join(
		app.Save(app.Settings()),
		// Without a superuser it would open a browser.
		store.Exec(app, "INSERT INTO _superusers (email, password, tokenKey) VALUES ('root@example.com', ?, hex(randomblob(25)))", string(hash)),
		store.Exec(app, numbers+`INSERT INTO users (id, name, email, password, tokenKey, created, updated)
			SELECT printf('%015d', i), 'مستخدم ' || i, printf('u%07d@example.com', i * 7919 % 10000000), ?2, hex(randomblob(25)), ?3, ?3 FROM n`,
			accounts, string(hash), store.Time(time.Now())),
	)
	if err != nil {
		return nil, err
	}
	for n := range sessions {
		record, err := app.FindRecordById("users", fmt.Sprintf("%015d", spread(n, accounts)))
		if err != nil {
			return nil, err
		}
		token, err := record.NewAuthToken()
		if err != nil {
			return nil, err
		}
		reads = append(reads, get("/api/collections/users/records/"+record.Id, token))
	}
	return reads, nil
}

func closeApp(app core.App) error {
	return app.OnTerminate().Trigger(&core.TerminateEvent{App: app}, func(e *core.TerminateEvent) error {
		return e.App.ClearBootstrap()
	})
}

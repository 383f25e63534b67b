package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/pocketbase/pocketbase/core"
	_ "github.com/pocketbase/pocketbase/migrations" // its own tables

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// stock is a PocketBase with nothing added.
type stock struct {
	*process
	read, login visit
}

func startStock(program, dir string, accounts int, hash []byte, logs bool) (*stock, error) {
	reads, err := seedStock(dir, accounts, hash, logs)
	if err != nil {
		return nil, err
	}
	s := &stock{read: cycle(reads), login: counting(func(n int) request {
		return post("/api/collections/users/auth-with-password", "",
			fmt.Sprintf(`{"identity":%q,"password":%q}`, emailOf(spread(n, accounts)), password))
	})}
	s.process, err = start(program, dir)
	return s, err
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
	for n := range cachedTokens {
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

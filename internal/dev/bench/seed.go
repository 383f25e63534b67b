package main

import (
	"database/sql"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"golang.org/x/crypto/bcrypt"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

const (
	password = "open-sesame-7"
	cost     = bcrypt.DefaultCost

	// mostSignedIn is how many of the accounts have a session, at the most.
	mostSignedIn = 1_000_000

	// numbers makes rows 1 to ?1. The multiplier scatters their phones and emails.
	numbers = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ?1) "
)

func phoneOf(n int) string { return fmt.Sprintf("+96394%07d", n*7919%10_000_000) }
func emailOf(n int) string { return fmt.Sprintf("u%07d@example.com", n*7919%10_000_000) }

// spread picks the nth of the accounts so that picks cover the whole table. The last is the admin.
func spread(n, accounts int) int { return 1 + n*104_729%(accounts-1) }

// The seed is plain SQL on the columns of the first release, so that it suits any build.
const (
	insertUsers = numbers + `
		INSERT INTO users (id, number, name, phone, email, password, tokenKey, role, status, locale, phone_verified_at, created, updated)
		SELECT lower(printf('%s-%s-4%.3s-a%.3s-%s', hex(randomblob(4)), hex(randomblob(2)), hex(randomblob(2)), hex(randomblob(2)), hex(randomblob(6)))),
			i, 'مستخدم ' || i, printf('+96394%07d', i * 7919 % 10000000), printf('u%07d@example.com', i * 7919 % 10000000),
			?2, hex(randomblob(25)), iif(i = ?1, 'admin', 'user'), 'active', 'ar', ?3, ?3, ?3 FROM n`

	insertSessions = `INSERT INTO sessions (id, user, api, method, device_type, ip, user_agent, created, last_used)
		SELECT lower(substr(hex(randomblob(8)), 2)), id, 'mobile', 'password', 'android', '192.0.2.1', 'okhttp/4.12.0', created, created
		FROM users WHERE role = 'user' AND number % ? = 0`

	insertTokens = `INSERT INTO _tokens (id, session, kind) SELECT hex(randomblob(13)), id, 'renewable' FROM sessions ORDER BY 1`

	raiseCounter = "INSERT OR REPLACE INTO _counters (name, value) VALUES ('users', ?)"
)

// seed fills a migrated database, and gives credentials for some of its sessions.
func seed(dir string, accounts, tokens int, hash []byte) (c credentials, err error) {
	db, err := sql.Open("sqlite", filepath.Join(dir, "data.db")+
		"?_pragma=journal_mode(OFF)&_pragma=synchronous(OFF)&_pragma=cache_size(-400000)")
	if err != nil {
		return c, err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	tx, err := db.Begin()
	if err != nil {
		return c, err
	}
	run := func(query string, args ...any) {
		if err == nil {
			_, err = tx.Exec(query, args...)
		}
	}

	// An index is quicker to build afterwards than to keep up.
	var drop, create string
	err = tx.QueryRow(`SELECT group_concat(format('DROP INDEX "%w"', name), ';'), group_concat(sql, ';') FROM sqlite_master
		WHERE type = 'index' AND sql IS NOT NULL AND tbl_name IN ('users', 'sessions', '_tokens')`).Scan(&drop, &create)
	run(drop)
	run(insertUsers, accounts, string(hash), store.Time(time.Now()))
	run(raiseCounter, accounts)
	run(insertSessions, (accounts+mostSignedIn-1)/mostSignedIn)
	run(insertTokens)
	run(create)
	if err == nil {
		c, err = issue(tx, accounts, tokens)
	}
	return c, errors.Join(err, tx.Commit())
}

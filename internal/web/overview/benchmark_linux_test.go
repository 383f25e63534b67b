package overview_test

import (
	"errors"
	"flag"
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/web/overview"
)

var accounts = flag.Int("accounts", 1_000_000, "how many accounts BenchmarkOverview starts from")

// Each day for 30 days, of 1,000 accounts, 50 sign in, 5 fail to, 3 sign up, and 20 get a code. The
// receiver of webhooks is down, with one waiting for every tenth account. ?1 counts the accounts, and ?2 is now.
const (
	ago    = "strftime('%Y-%m-%d %H:%M:%fZ', ?2, ((i - rows) * 30 * 86400 / rows) || ' seconds')"
	nthID  = "printf('%08x-0000-4000-a000-000000000000', (1 + i * 104729 % ?1) * 2654435761 % 4294967296)"
	rowID  = "lower(substr(hex(randomblob(8)), 2))"
	aPhone = "printf('+9639%d%07d', 3 + i % 7, i % ?1 * 7919 % 10000000)"
)

func seed(b *testing.B, d *desk) {
	b.Helper()
	rows := func(share string) string {
		return "WITH RECURSIVE n(i, rows) AS (SELECT 1, CAST(?1 * " + share + " AS INT) UNION ALL SELECT i + 1, rows FROM n WHERE i < rows) "
	}
	testkit.Must(b, store.Tx(d.Server, func(tx core.App) error {
		// An index is quicker to build afterwards than to keep up.
		const indexes = " FROM sqlite_master WHERE type = 'index' AND sql IS NOT NULL AND tbl_name IN ('users', 'audit_events', 'outbox')"
		drops, dropErr := store.All(tx, store.Column[string], `SELECT format('DROP INDEX "%w"', name)`+indexes)
		creates, err := store.All(tx, store.Column[string], "SELECT sql"+indexes)
		err = errors.Join(err, dropErr, store.Exec(tx, "PRAGMA cache_size = -400000;"+strings.Join(drops, ";")))
		for _, insert := range []string{
			rows("1") + `INSERT INTO users (id, number, name, phone, tokenKey, role, status, created)
				SELECT ` + nthID + `, i, 'مستخدم ' || i, ` + aPhone + `, hex(randomblob(25)), 'user', 'active', ` + ago + " FROM n",
			rows("0.058 * 30") + `INSERT INTO audit_events (id, created, action, user, detail, api, ip, request_id)
				SELECT ` + rowID + `, ` + ago + `, iif(i % 58 < 50, 'sign_in', iif(i % 58 < 55, 'sign_in_failed', 'sign_up')), ` + nthID + `,
				'password', 'mobile', '192.0.2.1', hex(randomblob(16)) FROM n`,
			rows("0.02 * 30") + `INSERT INTO outbox (id, created, updated, recipient, channel, kind, code_id, state, provider, entered, history)
				SELECT ` + rowID + `, ` + ago + `, ?2, ` + aPhone + `, 'sms', 'sign_in', i, iif(i % 50, 'sent', 'failed'), iif(i % 3, 'syriatel', 'mtn'),
				iif(i % 9, ?2, ''), json_array(json_object('at', ?2, 'provider', 'mtn', 'result', 'sent', 'ref', i)) FROM n`,
			rows("0.1") + `INSERT INTO outbox (id, created, updated, due, recipient, channel, kind, state, error, payload)
				SELECT ` + rowID + `, ?2, ?2, ?2, ` + nthID + `, 'webhook', 'user.updated', 'waiting', 'HTTP 503', json_quote(hex(randomblob(200))) FROM n`,
		} {
			err = errors.Join(err, store.Exec(tx, insert, *accounts, store.Time(d.Now())))
		}
		return errors.Join(err, store.Exec(tx, strings.Join(creates, ";")))
	}))
	testkit.Must(b, d.SQL("PRAGMA wal_checkpoint(TRUNCATE)"))
}

// BenchmarkOverview reads a large server a minute before midnight, when today is at its longest.
func BenchmarkOverview(b *testing.B) {
	d := newDesk(b)
	d.Advance(12*time.Hour - time.Minute)
	seed(b, d)
	someone, err := store.First(d.Server, store.Column[string], "SELECT phone FROM users WHERE number = 7")
	testkit.Must(b, err)

	measure := func(name string, load func()) {
		b.Run(name, func(b *testing.B) {
			before := cpuTime()
			for b.Loop() {
				load()
			}
			b.ReportMetric(float64((cpuTime()-before).Milliseconds())/float64(b.N), "cpu-ms/op")
		})
	}
	measure("summary before the first sweep", func() { d.summary("") })
	testkit.Must(b, overview.Sweep(d.Server, d.Now()))
	measure("summary", func() { d.summary("?days=90") })
	measure("story", func() { d.story(someone).Expect(http.StatusOK).Text("accounts.0.id") })
	measure("story without an account", func() { d.story(stuckNumber).Expect(http.StatusOK) })
	measure("hourly sweep", func() { testkit.Must(b, overview.Sweep(d.Server, d.Now())) })
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only for a bad argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

package cli

import (
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
)

// enoughSignIns is how many accounts on one local address point to a proxy, not to a developer's trials.
const enoughSignIns = 5

// checkProxy sets what the dashboard says against where the latest sign-ins seemed to come from.
func checkProxy(r *report, app core.App) {
	const where = "in the dashboard, under Settings, Application"
	type source struct {
		ip       string
		accounts int
	}
	sources, _ := store.All(app, func(row store.Row) (s source, err error) { // a folder without our sessions has no evidence
		err = row.Scan(&s.ip, &s.accounts)
		return s, err
	}, "SELECT ip, count(DISTINCT user) FROM (SELECT ip, user FROM sessions WHERE ip != '' ORDER BY created DESC LIMIT 50) GROUP BY ip")

	allLocal := !slices.ContainsFunc(sources, func(s source) bool {
		address, err := netip.ParseAddr(s.ip)
		return err != nil || !address.IsLoopback() && !address.IsPrivate()
	})
	crowded := slices.IndexFunc(sources, func(s source) bool { return allLocal && s.accounts >= enoughSignIns })

	proxy := app.Settings().TrustedProxy
	headers := strings.Join(proxy.Headers, ", ")
	switch {
	case crowded >= 0 && headers == "":
		r.fix("The latest sign-ins came from %s, so users share a proxy's address and its limits. Name the proxy's header %s.", sources[crowded].ip, where)
	case proxy.UseLeftmostIP && headers != "":
		r.fix("The leftmost address of %s is trusted, and a client can write that. Choose the rightmost %s.", headers, where)
	case crowded >= 0:
		r.note("%s is trusted, but the latest sign-ins came from %s. Check that the proxy sets it.", headers, sources[crowded].ip)
	case headers == "":
		r.ok("No header is trusted, which is right without a proxy. Behind one, name its header %s.", where)
	default:
		r.ok("%s is trusted, which is right if clients can reach Miftah only through a proxy that sets it.", headers)
	}
}

func checkBackups(r *report, app core.App) {
	const where = "in the dashboard, under Settings, Backups"
	backups := app.Settings().Backups
	replicated := newest(filepath.Join(app.DataDir(), store.LitestreamFolder), "*", "*/*")
	if !replicated.IsZero() {
		r.ok("Litestream last worked on this folder at %s. It copies neither the secret nor the uploads.", replicated.Format(time.DateTime))
	}

	last := newest(filepath.Join(app.DataDir(), core.LocalBackupsDirName), "*.zip")
	switch {
	case backups.Cron == "" && replicated.IsZero():
		r.note("No backup is scheduled. Unless you take them some other way, set a schedule %s.", where)
	case backups.Cron == "":
	case backups.S3.Enabled:
		r.ok("They go to S3, on the schedule %s.", backups.Cron)
	case last.IsZero():
		r.note("They have the schedule %s, but there is none yet. Take one %s.", backups.Cron, where)
	default:
		r.note("The last is of %s, on the disk that it is a backup of. Copy them elsewhere, or choose S3 %s.", last.Format(time.DateTime), where)
	}
}

// newest is the last time that anything in a folder that fits a pattern was changed.
func newest(dir string, patterns ...string) (last time.Time) {
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(filepath.Join(dir, pattern)) // a folder that is not there has none
		for _, path := range paths {
			if info, err := os.Stat(path); err == nil && info.ModTime().After(last) {
				last = info.ModTime()
			}
		}
	}
	return last
}

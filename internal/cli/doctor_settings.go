package cli

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/config"
	"github.com/miftah-auth/miftah/internal/storage/keys"
)

// checkSettings gives nil if the server would not start with them.
func checkSettings(r *report, load func() (*config.Config, error)) *config.Config {
	if _, err := os.Stat(config.DotEnv + ".txt"); err == nil {
		r.note("%[1]s.txt is not read. If it holds your settings, name it %[1]s.", config.DotEnv)
	}
	if info, err := os.Stat(config.DotEnv); err == nil && !info.IsDir() && othersMayRead(info) {
		r.note("Other users of this machine can read %[1]s. Run: chmod 600 %[1]s", config.DotEnv)
	}
	cfg, err := load()
	if err != nil {
		for line := range strings.SplitSeq(err.Error(), "\n") {
			r.fix("%s", line)
		}
		r.note("The secret, the routes and the senders can be checked once the settings can be read.")
		return nil
	}

	r.ok("Every value can be read.")
	for _, name := range cfg.Unknown {
		r.fix("%s is not a setting, and is ignored. Look its spelling up in docs/reference/settings.md.", name)
	}
	if !cfg.RateLimits {
		r.fix("MIFTAH_RATE_LIMITS is off, which is only for load tests. Remove it.")
	}
	if len(cfg.TestNumbers) > 0 {
		r.note("Whoever knows a code in MIFTAH_TEST_NUMBERS can open its account. Remove it after the app's review.")
	}
	if len(cfg.APIs) == 0 {
		r.note("Every API is on, also those that prove no phone or email. List the ones that your apps use in MIFTAH_APIS.")
	}
	if !strings.HasPrefix(cfg.PublicURL, "https://") {
		r.note("Set MIFTAH_PUBLIC_URL to this server's https:// address, for links and receipts.")
	}
	return cfg
}

func othersMayRead(info fs.FileInfo) bool {
	return runtime.GOOS != "windows" && info.Mode().Perm()&0o044 != 0
}

func checkSecret(r *report, app core.App, cfg *config.Config, hasData bool) {
	path := filepath.Join(app.DataDir(), keys.FileName)
	content, err := os.ReadFile(path)
	info, _ := os.Stat(path) // it fails only if the read did
	stored := strings.TrimSpace(string(content))
	switch {
	case cfg.Secret != "" && stored != "" && stored != cfg.Secret:
		r.note("MIFTAH_SECRET overrides %s, which holds another secret. Backups lack the one in use: keep a copy of it.", path)
	case cfg.Secret != "":
		r.ok("It is in MIFTAH_SECRET. Keep a copy of it beside your backups.")
	case errors.Is(err, fs.ErrNotExist) && hasData && app.HasTable("_tokens"):
		r.fix("%s is missing. Put it back, or set MIFTAH_SECRET as the server has it: a new one ends every JWT and code.", path)
	case errors.Is(err, fs.ErrNotExist):
		r.ok("It will be made at the first start.")
	case err != nil:
		r.fix("%v. Give it to the user that runs Miftah.", err)
	case stored == "":
		r.fix("%s is empty. Restore it from a backup.", path)
	case runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0:
		r.fix("%s has the mode %#o, which lets other users at it. Run: chmod 600 %[1]s", path, info.Mode().Perm())
	default:
		r.ok("%s is its owner's alone.", path)
	}
}

func checkSenders(ctx context.Context, r *report, senders Senders) {
	for _, sample := range []struct{ who, to string }{
		{"Syriatel's numbers", "+963933000000"}, {"MTN's numbers", "+963944000000"}, {"Emails", "someone@example.com"},
	} {
		if _, providers := senders.Route(sample.to); len(providers) == 0 {
			r.note("%s have no route. If you serve them, add one to MIFTAH_SMS_ROUTES.", sample.who)
		} else if providers[0] != "console" { // which has its warning
			r.ok("%s go by %s.", sample.who, strings.Join(providers, ", then "))
		}
	}
	for _, warning := range senders.Warnings() {
		r.note("%s", warning)
	}
	reached := senders.Reach(ctx)
	for _, name := range slices.Sorted(maps.Keys(reached)) {
		switch err := reached[name]; {
		case errors.Is(err, errors.ErrUnsupported):
			r.note("%s is your own code, or is behind a proxy. Try it with miftah send-test.", name)
		case err != nil:
			r.fix("%s cannot be reached: %v. Check its address, its certificate and the firewall: see docs/guides/delivery.md.", name, err)
		default:
			r.ok("%s takes a connection. Only a real message can try its password: for SMS and email, use miftah send-test.", name)
		}
	}
}

package config_test

import (
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/config"
)

func TestAClusterNeedsItsSecretAndThePrimarysAddress(t *testing.T) {
	t.Parallel()
	const dir, secret, url = "MIFTAH_LITEFS_DIR=/litefs", "MIFTAH_SECRET=one-secret-for-every-node", "MIFTAH_PRIMARY_URL="
	for _, c := range []struct {
		environ []string
		blamed  string
	}{
		{[]string{dir, secret, url + "http://{primary}:8090"}, ""},
		{[]string{dir, secret, url + "https://{primary}.internal/"}, ""},
		{[]string{dir, url + "http://{primary}:8090"}, "MIFTAH_SECRET"},
		{[]string{dir, secret}, "MIFTAH_PRIMARY_URL"},
		{[]string{dir, secret, url + "{primary}:8090"}, "MIFTAH_PRIMARY_URL"},
		{[]string{dir, secret, url + "http://{host}:8090"}, "MIFTAH_PRIMARY_URL"},
		{[]string{dir, secret, url + "http://{primary}/auth"}, "MIFTAH_PRIMARY_URL"},
		{[]string{secret, url + "http://{primary}:8090"}, "MIFTAH_PRIMARY_URL"},
		{[]string{dir, secret, url + "http://{primary}", "MIFTAH_MAX_LAG=1s"}, "MIFTAH_MAX_LAG"},
	} {
		blamed := ""
		if _, err := config.Load(c.environ); err != nil {
			blamed, _, _ = strings.Cut(err.Error(), ":")
		}
		if blamed != c.blamed {
			t.Errorf("%v: %q is blamed, want %q", c.environ, blamed, c.blamed)
		}
	}
}

package config

import (
	"net/url"
	"strings"
	"time"

	"github.com/miftah-auth/miftah/internal/storage/cluster"
)

// Cluster is the settings of a node among several. Without LiteFSDir there is one server.
type Cluster struct {
	LiteFSDir  string        `env:"LITEFS_DIR"`
	PrimaryURL string        `env:"PRIMARY_URL"`
	MaxLag     time.Duration `env:"MAX_LAG" envDefault:"60s"`
}

func (c *Config) checkCluster(k *checker) {
	if c.LiteFSDir == "" {
		k.that(c.PrimaryURL == "", "PRIMARY_URL", "needs MIFTAH_LITEFS_DIR: without it this server would have a database of its own")
		return
	}
	k.that(c.Secret != "", "SECRET", "must be set with MIFTAH_LITEFS_DIR, to the same value on every node")
	k.that(c.MaxLag >= 2*time.Second, "MAX_LAG", "must be at least 2s, since an idle primary is heard from once a second")

	u, err := url.Parse(strings.ReplaceAll(c.PrimaryURL, cluster.HostMark, "host"))
	k.that(err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Host != "" && strings.TrimSuffix(u.String(), "/") == u.Scheme+"://"+u.Host,
		"PRIMARY_URL", "must be set with MIFTAH_LITEFS_DIR, to an address without a path, such as http://%s:8090", cluster.HostMark)
}

package metrics

import (
	"math"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/miftah-auth/miftah/internal/storage/cluster"
)

// WatchNode adds the gauges of a node in a cluster.
func (m *Metrics) WatchNode(node *cluster.Node) {
	auto := promauto.With(m.registry)
	flag := func(opts prometheus.GaugeOpts, read func() bool) {
		auto.NewGaugeFunc(opts, func() float64 {
			if read() {
				return 1
			}
			return 0
		})
	}
	for _, role := range []cluster.Role{cluster.Primary, cluster.Replica, cluster.Detached} {
		flag(prometheus.GaugeOpts{Name: "miftah_cluster_role", Help: "1 for this node's role.", ConstLabels: prometheus.Labels{"role": string(role)}},
			func() bool { return node.Role() == role })
	}
	flag(prometheus.GaugeOpts{Name: "miftah_cluster_in_step", Help: "1 while this node's copy holds every acknowledged write."}, node.InStep)
	auto.NewGaugeFunc(prometheus.GaugeOpts{Name: "miftah_cluster_lag_seconds", Help: "How old this node's copy may be."}, func() float64 {
		if lag := node.Lag(); lag != cluster.NeverSynced {
			return lag.Seconds()
		}
		return math.Inf(1)
	})
}

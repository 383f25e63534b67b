// Package metrics serves Prometheus metrics to whoever holds the token.
package metrics

import (
	"crypto/sha256"
	"crypto/subtle"
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/router"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/miftah-auth/miftah/internal/api"
	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/password"
	"github.com/miftah-auth/miftah/internal/delivery/outbox"
	"github.com/miftah-auth/miftah/internal/delivery/standing"
)

// Metrics is one app's registry. No label takes its value from a client.
type Metrics struct {
	registry   *prometheus.Registry
	requests   *prometheus.CounterVec
	durations  *prometheus.HistogramVec
	signIns    *prometheus.CounterVec
	deliveries *prometheus.CounterVec
	entered    *prometheus.CounterVec
	arrivals   *prometheus.HistogramVec
}

// New makes the counters.
func New() *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	auto := promauto.With(registry)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return auto.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	return &Metrics{
		registry:   registry,
		requests:   counter("miftah_requests_total", "Replies of the five APIs.", "api", "route", "status"),
		signIns:    counter("miftah_sign_ins_total", "Sessions opened and sign-ins refused.", "api", "result"),
		deliveries: counter("miftah_delivery_attempts_total", "Attempts to hand a message to a provider.", "provider", "result"),
		entered:    counter("miftah_codes_entered_total", "SMS whose code was entered in the end.", "provider", "prefix", "result"),
		arrivals: auto.NewHistogramVec(prometheus.HistogramOpts{
			Name: "miftah_code_entry_seconds", Help: "Time from asking for an SMS that needed no resend to entering its code.",
			Buckets: []float64{15, 30, 60, 120, 300},
		}, []string{"provider", "prefix"}),
		durations: auto.NewHistogramVec(prometheus.HistogramOpts{
			Name: "miftah_request_duration_seconds", Help: "Time to answer.",
			Buckets: []float64{0.001, 0.005, 0.025, 0.1, 0.25, 1, 5},
		}, []string{"api", "route"}),
	}
}

// Request counts a reply.
func (m *Metrics) Request(api, route string, status int, took time.Duration) {
	m.requests.WithLabelValues(api, route, strconv.Itoa(status)).Inc()
	m.durations.WithLabelValues(api, route).Observe(took.Seconds())
}

// Audited counts the sign-ins among the audit trail's events.
func (m *Metrics) Audited(action audit.Action, api string) {
	if action == audit.SignIn || action == audit.SignInFailed {
		m.signIns.WithLabelValues(api, result(action == audit.SignIn)).Inc()
	}
}

// Delivery counts a provider's answer.
func (m *Metrics) Delivery(provider string, err error) {
	m.deliveries.WithLabelValues(provider, result(err == nil)).Inc()
}

// Entered counts an SMS whose code was entered. It takes a real phone to add a prefix.
func (m *Metrics) Entered(o standing.Outcome) {
	prefix := standing.Prefix(o.To)
	if o.Resent {
		m.entered.WithLabelValues(o.Provider, prefix, "resent").Inc()
		return
	}
	m.entered.WithLabelValues(o.Provider, prefix, "no_resend").Inc()
	m.arrivals.WithLabelValues(o.Provider, prefix).Observe(o.Took.Seconds())
}

func result(ok bool) string {
	if ok {
		return "success"
	}
	return "failure"
}

// Watch adds the gauges, which are read at each scrape.
func (m *Metrics) Watch(passwords *password.Pool, messages *outbox.Outbox) {
	gauge := func(name, help string, read func() float64) {
		promauto.With(m.registry).NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, read)
	}
	stat := func(pick func(outbox.Stats) float64) func() float64 {
		return func() float64 {
			stats, err := messages.Stats()
			if err != nil {
				return math.NaN()
			}
			return pick(stats)
		}
	}
	gauge("miftah_hashing_queue", "Passwords waiting to be hashed.", func() float64 { return float64(passwords.Waiting()) })
	gauge("miftah_outbox_waiting", "Messages that no provider has accepted yet.",
		stat(func(s outbox.Stats) float64 { return float64(s.Waiting) }))
	gauge("miftah_outbox_oldest_seconds", "Age of the oldest waiting message.",
		stat(func(s outbox.Stats) float64 { return s.OldestAge.Seconds() }))
	for _, channel := range messages.Queues() {
		gauge("miftah_"+channel+"_waiting", "Messages of the "+channel+" channel that have not been accepted yet.", func() float64 {
			n, err := messages.Backlog(channel)
			if err != nil {
				return math.NaN()
			}
			return float64(n)
		})
	}
}

// Mount adds GET /metrics.
func (m *Metrics) Mount(r *router.Router[*core.RequestEvent], token string) {
	want, scrape := sha256.Sum256([]byte(token)), promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
	r.GET("/metrics", func(e *core.RequestEvent) error {
		if got := sha256.Sum256([]byte(api.Bearer(e.Request))); subtle.ConstantTimeCompare(got[:], want[:]) != 1 {
			e.Response.Header().Set("WWW-Authenticate", "Bearer")
			return e.String(http.StatusUnauthorized, "The metrics need MIFTAH_METRICS_TOKEN as a bearer token.\n")
		}
		scrape.ServeHTTP(e.Response, e.Request)
		return nil
	}).Unbind(api.LoadSessionMiddleware, apis.DefaultLoadAuthTokenMiddlewareId, apis.DefaultActivityLoggerMiddlewareId)
}

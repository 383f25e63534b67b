package standing_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
)

const metricsToken = "a-token-for-the-scraper"

type text struct{ provider, code string }

// town is a server with the route a, b, and people who ask it for codes.
type town struct {
	*testkit.Kit
	t      *testing.T
	texts  chan text
	people int
}

func newTown(t *testing.T) *town {
	w := &town{t: t, texts: make(chan text, 1)}
	w.Kit = testkit.New(t, testkit.Env("SMS_ROUTES=*=a,b", "CODE_COOLDOWN=0s", "METRICS_TOKEN="+metricsToken), testkit.Setup(func(s *server.Server) {
		for _, name := range []string{"a", "b"} {
			s.Senders[name] = sms.SenderFunc(func(_ context.Context, m sms.Message) (string, error) {
				w.texts <- text{name, m.Code}
				return "", nil
			})
		}
	}))
	return w
}

func (w *town) newcomer(prefix string) string {
	w.people++
	return fmt.Sprintf("%s4%06d", prefix, w.people)
}

func (w *town) post(path, phone, code string) {
	w.t.Helper()
	w.Post("/api/"+path, testkit.Body{"phone": phone, "code": code, "password": testkit.Password}, testkit.AsClient).Expect(http.StatusOK)
}

func (w *town) ask(phone string) text {
	w.t.Helper()
	w.post("auth/code/send", phone, "")
	return <-w.texts
}

// signIn resends until a provider other than broken has the code. It gives the providers that were used.
func (w *town) signIn(phone, broken string) (used string) {
	w.t.Helper()
	for {
		got := w.ask(phone)
		if used += got.provider; got.provider != broken {
			w.Advance(20 * time.Second)
			w.post("auth/code/verify", phone, got.code)
			return used
		}
		w.Advance(time.Minute)
	}
}

// expect signs newcomers in, and checks the providers that each used.
func (w *town) expect(prefix, broken, want string) {
	w.t.Helper()
	var got []string
	for range strings.Fields(want) {
		got = append(got, w.signIn(w.newcomer(prefix), broken))
	}
	if strings.Join(got, " ") != strings.TrimSpace(want) {
		w.t.Fatalf("%s, with %q broken:\n got %s\nwant %s", prefix, broken, strings.Join(got, " "), want)
	}
}

func TestAProviderThatSwallowsCodesMovesDownUntilItsTrickleArrives(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	w.expect("+96393", "a", "ab ab")
	w.expect("+96394", "a", "ab ab")
	w.Restart()
	passedOver := strings.Repeat("b ", 19)
	w.expect("+96395", "a", passedOver+"ab")
	w.expect("+96395", "", passedOver+"a "+passedOver+"a a a")

	w.Restart() // which writes the logs out
	for _, words := range []string{"moves down its routes", "back in its place"} {
		var n int
		testkit.Must(t, w.Server.AuxDB().NewQuery("SELECT count(*) FROM _logs WHERE data ->> 'provider' = 'a' AND instr(message, '"+words+"')").Row(&n))
		if n != 1 {
			t.Errorf("%q was logged %d times", words, n)
		}
	}
}

func TestAProviderThatFailsOneOperatorMovesDownForThatOne(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	for range 4 {
		w.expect("+96394", "a", "ab")
		w.expect("+96393", "", "a")
	}
	w.expect("+96394", "a", "b")
	w.expect("+96393", "", "a")
}

func TestNeitherStrangersNorOnePhoneCanSteer(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	own := w.newcomer("+96394")
	for range 8 {
		victim := w.newcomer("+96394")
		w.ask(victim)
		w.ask(victim)
		w.signIn(own, "a")
	}
	w.expect("+96394", "", "a")
}

func TestTheViewAndTheMetricsCountEachEnteredCodeOnce(t *testing.T) {
	t.Parallel()
	w := newTown(t)
	lina := w.newcomer("+96394")
	w.signIn(lina, "")
	w.expect("+96394", "a", "ab")
	w.expect("+96393", "", "a")
	w.ask(w.newcomer("+96393")) // never entered

	w.post("password/forget", lina, "")
	code := (<-w.texts).code
	for _, path := range []string{"password/verify", "password/verify", "password/reset"} {
		w.Advance(40 * time.Second)
		w.post(path, lina, code)
	}
	w.Server.Outbox.Stop(t.Context())

	const view = "/api/collections/delivery_by_prefix/records"
	w.Get(view).Expect(http.StatusForbidden)
	got := fmt.Sprint(w.Get(view+"?sort=id&fields=provider,prefix,entered,no_resend,no_resend_percent,average_seconds", w.Superuser()).Value("items"))
	if want := "[map[average_seconds:20 entered:1 no_resend:1 no_resend_percent:100 prefix:+96393 provider:a] " +
		"map[average_seconds:30 entered:3 no_resend:2 no_resend_percent:66.7 prefix:+96394 provider:a] " +
		"map[average_seconds:20 entered:1 no_resend:1 no_resend_percent:100 prefix:+96394 provider:b]]"; got != want {
		t.Errorf("got %s", got)
	}

	scraped := w.Get("/metrics", testkit.Bearer(metricsToken)).Body
	for _, line := range []string{
		`miftah_codes_entered_total{prefix="+96394",provider="a",result="no_resend"} 2`,
		`miftah_codes_entered_total{prefix="+96394",provider="a",result="resent"} 1`,
		`miftah_codes_entered_total{prefix="+96394",provider="b",result="no_resend"} 1`,
		`miftah_code_entry_seconds_sum{prefix="+96394",provider="a"} 60`,
	} {
		if !strings.Contains(scraped, "\n"+line+"\n") {
			t.Errorf("missing: %s", line)
		}
	}
}

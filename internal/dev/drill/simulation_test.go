package drill_test

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/sms"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
)

const (
	hour                   = time.Hour
	outageFrom, outageTill = 10 * time.Minute, 40 * time.Minute
	mostResends            = 3
)

// person wants to sign in. A stranger asks for codes to a number that they cannot read.
type person struct {
	phone, address string
	stranger       bool
	came           time.Duration

	providers []string // of each message
	signedIn  bool
}

type handedOver struct{ provider, code string }

type event struct {
	at time.Duration
	do func()
}

// simulation moves a real server's clock from one event to the next.
type simulation struct {
	*testkit.Kit
	t      *testing.T
	random *rand.Rand
	now    time.Duration
	events []event // in order
	sent   chan handedOver
}

func newSimulation(t *testing.T, seed uint64) *simulation {
	s := &simulation{t: t, random: rand.New(rand.NewPCG(seed, 0)), sent: make(chan handedOver, 1)}
	s.Kit = testkit.New(t, testkit.Env("RATE_LIMITS=on", "SMS_ROUTES=SY=first,second,third"), testkit.Setup(func(app *server.Server) {
		for _, name := range []string{"first", "second", "third"} {
			app.Senders[name] = sms.SenderFunc(func(_ context.Context, m sms.Message) (string, error) {
				s.sent <- handedOver{name, m.Code}
				return "", nil // each says "sent", whatever becomes of it
			})
		}
	}))
	return s
}

func (s *simulation) between(least, most time.Duration) time.Duration {
	return least + time.Duration(s.random.Int64N(int64(most-least))).Truncate(time.Millisecond)
}

func (s *simulation) after(wait time.Duration, do func()) {
	i, _ := slices.BinarySearchFunc(s.events, s.now+wait, func(e event, at time.Duration) int { return cmp.Compare(e.at, at) })
	s.events = slices.Insert(s.events, i, event{s.now + wait, do})
}

// run brings the people in at random moments of the hour, and gives those who are no strangers.
func (s *simulation) run(users, strangers int) []*person {
	people := make([]*person, users+strangers)
	for i := range people {
		p := &person{
			phone: fmt.Sprintf("+9639%d4%06d", 3+s.random.IntN(7), i), address: fmt.Sprintf("2001:db8:%x::1", i),
			stranger: i >= users, came: s.between(0, hour),
		}
		people[i] = p
		s.after(p.came, func() { s.ask(p) })
	}
	for len(s.events) > 0 {
		next := s.events[0]
		s.Advance(next.at - s.now)
		s.now, s.events = next.at, s.events[1:]
		next.do()
	}
	return people[:users]
}

// ask requests a code, and again if it has not come after a minute or so.
func (s *simulation) ask(p *person) {
	if p.signedIn || len(p.providers) > mostResends {
		return
	}
	s.Post("/api/auth/code/send", testkit.Body{"phone": p.phone}, testkit.From(p.address)).Expect(http.StatusOK)
	var m handedOver
	select {
	case m = <-s.sent:
	case <-time.After(time.Minute):
		s.t.Fatalf("no provider was given the code for %s", p.phone)
	}
	p.providers = append(p.providers, m.provider)

	if took, arrives := s.journey(m.provider); arrives && !p.stranger {
		s.after(took+s.between(5*time.Second, 20*time.Second), func() { s.enter(p, m.code) })
	}
	s.after(s.between(time.Minute, 90*time.Second), func() { s.ask(p) })
}

// journey loses one message in a hundred and delays another by minutes, even on a good day.
func (s *simulation) journey(provider string) (took time.Duration, arrives bool) {
	switch luck := s.random.IntN(100); {
	case luck == 0, provider == "first" && s.now >= outageFrom && s.now < outageTill:
		return 0, false
	case luck == 1:
		return s.between(time.Minute, 4*time.Minute), true
	}
	return s.between(2*time.Second, 25*time.Second), true
}

func (s *simulation) enter(p *person, code string) {
	if !p.signedIn {
		p.signedIn = s.Post("/api/auth/code/verify", testkit.Body{"phone": p.phone, "code": code}, testkit.From(p.address)).Status == http.StatusOK
	}
}

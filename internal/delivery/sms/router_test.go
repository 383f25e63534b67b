package sms_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/sms"
)

func TestAFailingProviderGoesLastUntilItRecovers(t *testing.T) {
	t.Parallel()
	now, answer := noon(), error(nil)
	flaky := sms.SenderFunc(func(context.Context, sms.Message) (string, error) { return "", answer })
	router, err := sms.NewRouter(sms.Config{Routes: "*=flaky,console"},
		sms.Options{Senders: map[string]sms.Sender{"flaky": flaky}, Now: func() time.Time { return now }})
	if err != nil {
		t.Fatal(err)
	}
	send := func(times int, err error) {
		answer = err
		for range times {
			_, _ = router.Send(t.Context(), "flaky", message(arabic))
		}
	}
	expect := func(when string, want ...string) {
		t.Helper()
		if got := router.Order([]string{"flaky", "console"}); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", when, got, want)
		}
	}

	send(5, failure.Final(errors.New("bad number")))
	expect("after refused numbers", "flaky", "console")
	send(2, errors.New("down"))
	expect("after two failures", "flaky", "console")
	send(1, errors.New("down"))
	expect("after three", "console", "flaky")

	now = now.Add(time.Minute)
	expect("for the first message after its rest", "flaky", "console")
	expect("for the second", "console", "flaky")
	send(1, nil)
	expect("after a success", "flaky", "console")
}

func TestADevelopersSenderCannotHangCrashOrLeak(t *testing.T) {
	t.Parallel()
	for want, sender := range map[string]sms.SenderFunc{
		"no answer within 1s": func(context.Context, sms.Message) (string, error) {
			<-t.Context().Done()
			return "", nil
		},
		"the sender panicked: [redacted]": func(_ context.Context, m sms.Message) (string, error) { panic(m.Code) },
		"GET /send?[redacted] failed": func(context.Context, sms.Message) (string, error) {
			return "", errors.New("GET /send?key=hunter2 failed")
		},
	} {
		router, err := sms.NewRouter(sms.Config{Timeout: time.Second}, sms.Options{Senders: map[string]sms.Sender{"own": sender}, Now: noon})
		if err != nil {
			t.Fatal(err)
		}
		if _, providers := router.Route(german); !slices.Equal(providers, []string{"own"}) {
			t.Errorf("the default route is %v", providers)
		}
		if _, err := router.Send(t.Context(), "own", message(arabic)); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestASenderNeedsAFreeAndRoutableName(t *testing.T) {
	t.Parallel()
	sender := sms.SenderFunc(func(context.Context, sms.Message) (string, error) { return "", nil })
	for name, s := range map[string]sms.Sender{"console": sender, "My Sender": sender, "absent": nil} {
		_, err := sms.NewRouter(sms.Config{}, sms.Options{Senders: map[string]sms.Sender{name: s}})
		if err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

package overview_test

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/delivery/failure"
	"github.com/miftah-auth/miftah/internal/delivery/sms"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
)

const (
	lina  = "+963944567890"
	samir = "+963933567891"

	// The provider refuses the one, and cannot be reached for the other.
	refusedNumber = "+963955000400"
	stuckNumber   = "+963955000503"

	day = 24 * time.Hour
)

var arabic = testkit.Header{Name: "Accept-Language", Value: "ar"}

// desk is a server at noon UTC with the budgets on and one provider, acme, and its superuser.
type desk struct {
	*testkit.Kit
	t    testing.TB
	root testkit.Header
}

func newDesk(t testing.TB, opts ...testkit.Option) *desk {
	t.Helper()
	d := &desk{t: t}
	acme := sms.SenderFunc(func(_ context.Context, m sms.Message) (string, error) {
		switch m.To {
		case refusedNumber:
			return "", failure.Final(errors.New("HTTP 400: <b>unknown subscriber</b>"))
		case stuckNumber:
			return "", errors.New("HTTP 503")
		}
		_, err := d.Write([]byte("SMS to " + m.To + ": " + m.Text + "\n"))
		return "ref-1", err
	})
	d.Kit = testkit.New(t, append([]testkit.Option{
		testkit.Env("RATE_LIMITS=on", "CODE_COOLDOWN=0s", "REQUESTS_PER_MINUTE=1000", "SMS_ROUTES=SY=acme", "CODE_LENGTH=6"),
		testkit.Setup(func(s *server.Server) { s.Senders["acme"] = acme }),
	}, opts...)...)
	d.Advance(d.Now().Truncate(day).Add(day + 12*time.Hour).Sub(d.Now()))
	d.root = d.Superuser()
	return d
}

func (d *desk) story(typed string, headers ...testkit.Header) *testkit.Reply {
	d.t.Helper()
	return d.Get("/api/miftah/overview/person?q="+url.QueryEscape(typed), append(headers, d.root)...)
}

func (d *desk) summary(query string) *testkit.Reply {
	d.t.Helper()
	return d.Get("/api/miftah/overview"+query, d.root).Expect(http.StatusOK)
}

// ask calls a route of the mobile API that sends a code, a second after whatever came before.
func (d *desk) ask(path, phone string) *testkit.Reply {
	d.t.Helper()
	d.Advance(time.Second)
	return d.Post("/api/"+path, testkit.Body{"phone": phone, "password": testkit.Password}, testkit.AsClient)
}

// settle waits until every message has been offered to the provider.
func (d *desk) settle() { d.Until("outbox WHERE state = 'waiting' AND attempts = 0", 0) }

// column gives one key of each item of a list, joined by a bar.
func column(r *testkit.Reply, list, key string) string {
	var values []string
	for i := range r.Value(list).([]any) {
		values = append(values, r.Text(list+"."+strconv.Itoa(i)+"."+key))
	}
	return strings.Join(values, " | ")
}

// has compares the value at a path with some JSON.
func has(t testing.TB, r *testkit.Reply, path, want string) {
	t.Helper()
	var wanted any
	testkit.Must(t, json.Unmarshal([]byte(want), &wanted))
	if got := r.Value(path); !reflect.DeepEqual(got, wanted) {
		shown, _ := json.Marshal(got)
		t.Errorf("%s is\n%s, want\n%s", path, shown, want)
	}
}

func same(t testing.TB, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}

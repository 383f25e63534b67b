// Package doors holds the tests that span the APIs, and the few tools that the
// APIs' own tests share. The server does not import it.
package doors

import (
	"encoding/json"
	"log/slog"
	"net/http"
	"reflect"
	"sync"
	"testing"

	"github.com/pocketbase/pocketbase/core"
	"pgregory.net/rapid"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// Cases is how many examples a property is tried on.
const Cases = 100

// ForAll tries a property on the examples of fixed seeds. The property can use
// n, which counts them, to keep its accounts apart.
func ForAll[T any](t *testing.T, examples *rapid.Generator[T], property func(n int, example T)) {
	t.Helper()
	var n int
	defer func() {
		if n < Cases {
			t.Logf("seed %d: %+v", n, examples.Example(n))
		}
	}()
	for ; n < Cases; n++ {
		property(n, examples.Example(n))
	}
}

// Equal ends the test unless two values are deeply equal.
func Equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s:\n got %#v\nwant %#v", what, got, want)
	}
}

// JSON writes a body for Reply.Is.
func JSON(body testkit.Body) string {
	text, err := json.Marshal(body)
	if err != nil {
		panic(err)
	}
	return string(text)
}

// With copies a body, with one key set.
func With(body testkit.Body, key string, value any) testkit.Body {
	changed := testkit.Body{key: value}
	for k, v := range body {
		if k != key {
			changed[k] = v
		}
	}
	return changed
}

// Call is a request that Together sends. Without a method it is a POST.
type Call struct {
	Method  string
	Path    string
	Body    any
	Headers []testkit.Header
}

// Together sends n calls at the same moment, and sorts the replies by status.
func Together(t testing.TB, c *testkit.Client, n int, call func(i int) Call) map[int][]*testkit.Reply {
	t.Helper()
	var (
		group   sync.WaitGroup
		start   = make(chan struct{})
		replies = make([]*testkit.Reply, n)
		errs    = make([]error, n)
	)
	for i := range n {
		next := call(i)
		if next.Method == "" {
			next.Method = http.MethodPost
		}
		group.Go(func() {
			<-start
			replies[i], errs[i] = c.Try(next.Method, next.Path, next.Body, next.Headers...)
		})
	}
	close(start)
	group.Wait()

	byStatus := map[int][]*testkit.Reply{}
	for i, reply := range replies {
		testkit.Must(t, errs[i])
		byStatus[reply.Status] = append(byStatus[reply.Status], reply)
	}
	return byStatus
}

// Event is a stored log entry.
type Event struct {
	Name  string
	Level slog.Level
	Data  testkit.Body
}

// Logged gives what the log holds about the request of a reply.
func Logged(t testing.TB, k *testkit.Kit, reply *testkit.Reply) []Event {
	t.Helper()
	k.FlushLog()

	var rows []*core.Log
	testkit.Must(t, k.Server.LogQuery().OrderBy("rowid").All(&rows))
	var events []Event
	for _, row := range rows {
		if row.Data["request_id"] == reply.Header.Get("X-Request-Id") {
			delete(row.Data, "request_id")
			events = append(events, Event{row.Message, slog.Level(row.Level), row.Data})
		}
	}
	return events
}

package testkit

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// shapes stand in an expected body for the strings that differ from run to run.
var shapes = map[string]*regexp.Regexp{
	"<text>":     regexp.MustCompile(`.`),
	"<uuid>":     regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`),
	"<jwt>":      regexp.MustCompile(`^[\w-]+\.[\w-]+\.[\w-]{43}$`),
	"<time>":     regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}Z$`),
	"<secret>":   regexp.MustCompile(`^[A-Za-z0-9]{48}$`),
	"<numbered>": regexp.MustCompile(`^[1-9]\d*\|[A-Za-z0-9]{48}$`),
}

// Reply is a server's answer.
type Reply struct {
	Status int
	Header http.Header
	Body   string

	t     testing.TB
	about string
}

// Expect ends the test unless the reply has the status.
func (r *Reply) Expect(status int) *Reply {
	r.t.Helper()
	if r.Status != status {
		r.t.Fatalf("%s: status %d, want %d: %s", r.about, r.Status, status, r.Body)
	}
	return r
}

// Refused wants a status and an X-Error-Code.
func (r *Reply) Refused(status int, code string) *Reply {
	r.t.Helper()
	if got := r.Expect(status).Header.Get("X-Error-Code"); got != code {
		r.t.Fatalf("%s: error code %q, want %q: %s", r.about, got, code, r.Body)
	}
	return r
}

// Is compares the whole JSON body, and checks the headers that every reply of
// an API has. In want, "<text>", "<uuid>", "<jwt>", "<time>", "<secret>" and
// "<numbered>" stand for any string of that shape.
func (r *Reply) Is(status int, want string) *Reply {
	r.t.Helper()
	var expected any
	Must(r.t, json.Unmarshal([]byte(want), &expected))
	if r.Status != status || !matches(expected, r.Value("")) {
		r.t.Fatalf("%s:\n got %d %s\nwant %d %s", r.about, r.Status, r.Body, status, want)
	}
	h := r.Header
	if h.Get("Content-Type") != "application/json" || h.Get("Cache-Control") != "no-store" || h.Get("X-Request-Id") == "" ||
		(status >= http.StatusBadRequest) != (h.Get("X-Error-Code") != "") {
		r.t.Fatalf("%s: wrong headers: %v", r.about, h)
	}
	return r
}

func matches(want, got any) bool {
	switch want := want.(type) {
	case map[string]any:
		got, ok := got.(map[string]any)
		return ok && maps.EqualFunc(want, got, matches)
	case []any:
		got, ok := got.([]any)
		return ok && slices.EqualFunc(want, got, matches)
	case string:
		if got, ok := got.(string); ok && shapes[want] != nil {
			return shapes[want].MatchString(got)
		}
	}
	return want == got
}

// Value reads the JSON body at a path such as "data.0.id". It is nil if absent.
func (r *Reply) Value(path string) any {
	r.t.Helper()
	var value any
	if err := json.Unmarshal([]byte(r.Body), &value); err != nil {
		r.t.Fatalf("%s: status %d, and the body is not JSON: %q", r.about, r.Status, r.Body)
	}
	for step := range strings.FieldsFuncSeq(path, func(c rune) bool { return c == '.' }) {
		object, _ := value.(map[string]any)
		list, _ := value.([]any)
		value = object[step]
		if i, err := strconv.Atoi(step); err == nil && i < len(list) {
			value = list[i]
		}
	}
	return value
}

// Text is Value as a string. It ends the test if there is none.
func (r *Reply) Text(path string) string {
	r.t.Helper()
	value := r.Value(path)
	if value == nil {
		r.t.Fatalf("%s: no %s in %d %s", r.about, path, r.Status, r.Body)
	}
	if n, ok := value.(float64); ok {
		return strconv.FormatFloat(n, 'f', -1, 64)
	}
	return fmt.Sprint(value)
}

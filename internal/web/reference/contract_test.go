package reference_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/web/reference"
)

// documentsOf names the documents that a server has, in the order of its page.
func documentsOf(k *testkit.Kit) (names []string) {
	for _, a := range k.Server.Front.APIs() {
		if !a.Off && reference.Describes(a.Name) {
			names = append(names, a.Name)
		}
	}
	return names
}

// isBare is true of an operation that does not pass through package api, and so has none of the shared failures.
func isBare(op *openapi3.Operation) bool {
	return op.Responses.Status(http.StatusServiceUnavailable) == nil
}

// load fetches a document and checks it, its examples included. The loader follows no outside reference.
func load(t *testing.T, k *testkit.Kit, name string) *openapi3.T {
	t.Helper()
	doc, err := openapi3.NewLoader().LoadFromData([]byte(k.For(t).Get("/openapi/" + name + ".json").Expect(http.StatusOK).Body))
	testkit.Must(t, err)
	testkit.Must(t, doc.Validate(t.Context()))
	return doc
}

// routesOf lists a document's operations by id.
func routesOf(doc *openapi3.T) map[string]*routers.Route {
	all := map[string]*routers.Route{}
	for path, item := range doc.Paths.Map() {
		for method, op := range item.Operations() {
			all[op.OperationID] = &routers.Route{Spec: doc, Path: path, PathItem: item, Method: method, Operation: op}
		}
	}
	return all
}

// examplesOf gives an operation's example bodies by name. A lone one has the name "".
func examplesOf(op *openapi3.Operation) map[string]testkit.Body {
	all := map[string]testkit.Body{}
	if op.RequestBody == nil || op.RequestBody.Value.Content["application/json"] == nil {
		return all
	}
	media := op.RequestBody.Value.Content["application/json"]
	if media.Example != nil {
		all[""] = media.Example.(testkit.Body)
	}
	for name, example := range media.Examples {
		all[name] = example.Value.Value.(testkit.Body)
	}
	return all
}

// contract calls a server as its document says to, and holds each reply to that document.
type contract struct {
	*testkit.Kit
	t      *testing.T
	routes map[string]*routers.Route
	token  string          // the bearer of every secured call
	seen   map[string]bool // "OPERATION STATUS" and "OPERATION example NAME"
}

// call is how a request differs from the document's example.
type call struct {
	example string
	set     testkit.Body
	raw     []byte // instead of the example
	param   string // the path's parameter
	query   string
	headers []testkit.Header
}

// ok makes a call that the document must allow, and that must succeed.
func (c *contract) ok(id string, how call) *testkit.Reply {
	c.t.Helper()
	reply, request := c.send(id, how)
	if reply.Status >= http.StatusMultipleChoices {
		c.t.Fatalf("%s: %d %s", id, reply.Status, reply.Body)
	}
	if err := openapi3filter.ValidateRequest(c.t.Context(), request); err != nil {
		c.t.Errorf("%s: the document forbids a request that works: %v", id, err)
	}
	c.seen[id+" example "+how.example] = true
	return reply
}

// refused makes a call that must fail with a status and a code.
func (c *contract) refused(id string, status int, code string, how call) *testkit.Reply {
	c.t.Helper()
	reply, _ := c.send(id, how)
	return reply.Refused(status, code)
}

func (c *contract) send(id string, how call) (*testkit.Reply, *openapi3filter.RequestValidationInput) {
	c.t.Helper()
	route := c.routes[id]
	if route == nil {
		c.t.Fatalf("the document has no operation %s", id)
	}
	request := &openapi3filter.RequestValidationInput{Route: route, PathParams: map[string]string{}, Options: &openapi3filter.Options{
		IncludeResponseStatus: true, AuthenticationFunc: openapi3filter.NoopAuthenticationFunc,
	}}

	path, headers := route.Path, []testkit.Header{{Name: "Content-Type", Value: "application/json"}}
	for _, ref := range route.Operation.Parameters {
		switch p := ref.Value; p.In {
		case openapi3.ParameterInHeader:
			if p.Required {
				headers = append(headers, testkit.Header{Name: p.Name, Value: fmt.Sprint(p.Example)})
			}
		case openapi3.ParameterInPath:
			if request.PathParams[p.Name] = how.param; how.param == "" {
				request.PathParams[p.Name] = fmt.Sprint(p.Example)
			}
			path = strings.Replace(path, "{"+p.Name+"}", request.PathParams[p.Name], 1)
		}
	}
	if needsToken(route.Operation) {
		headers = append(headers, testkit.Bearer(c.token))
	}
	headers = append(headers, how.headers...)
	body := c.body(route.Operation, how)

	reply := c.Do(route.Method, path+how.query, body, headers...)
	c.seen[fmt.Sprint(id, " ", reply.Status)] = true

	request.Request = httptest.NewRequest(route.Method, path+how.query, bytes.NewReader(body))
	for _, h := range headers {
		request.Request.Header.Set(h.Name, h.Value)
	}
	if err := openapi3filter.ValidateResponse(c.t.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: request, Options: request.Options,
		Status: reply.Status, Header: reply.Header, Body: io.NopCloser(strings.NewReader(reply.Body)),
	}); err != nil {
		c.t.Errorf("%s: %d %.300s\nis not as documented: %v", id, reply.Status, reply.Body, err)
	}
	return reply, request
}

func (c *contract) body(op *openapi3.Operation, how call) []byte {
	example := maps.Clone(examplesOf(op)[how.example])
	if how.raw != nil || example == nil {
		return how.raw
	}
	maps.Copy(example, how.set)
	body, err := json.Marshal(example)
	testkit.Must(c.t, err)
	return body
}

// needsToken is false for an operation whose token is optional.
func needsToken(op *openapi3.Operation) bool { return op.Security != nil && len(*op.Security) == 1 }

package hooks_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/pocketbase/pocketbase/apis"
	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/hooks"
)

// TestMain gives the examples an empty folder for their pb_data, and no settings of the user's.
func TestMain(m *testing.M) {
	for _, pair := range os.Environ() {
		if name, _, _ := strings.Cut(pair, "="); strings.HasPrefix(name, "MIFTAH_") {
			must(os.Unsetenv(name))
		}
	}
	dir, err := os.MkdirTemp("", "miftah-examples-")
	must(errors.Join(err, os.Chdir(dir), os.Setenv("MIFTAH_BCRYPT_COST", "4")))
	code := m.Run()
	must(errors.Join(os.Chdir(os.TempDir()), os.RemoveAll(dir)))
	os.Exit(code)
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// demo stands in for app.Start: it serves for as long as visit runs.
func demo(app *hooks.App, visit func(c *client)) {
	must(app.Bootstrap())
	must(app.RunAllMigrations())
	router, err := apis.NewRouter(app)
	must(err)

	over := errors.New("over") // before the start-up notes, which are no part of an example's output
	err = app.OnServe().Trigger(&core.ServeEvent{App: app, Router: router, Server: &http.Server{}}, func(e *core.ServeEvent) error {
		mux, err := e.Router.BuildMux()
		must(err)
		hooks.ServerOf(app).Outbox.Start()
		visit(&client{mux: mux})
		return over
	})
	if !errors.Is(err, over) {
		panic(err)
	}
	must(app.OnTerminate().Trigger(&core.TerminateEvent{App: app}, func(e *core.TerminateEvent) error {
		return e.App.ClearBootstrap()
	}))
}

// client sends the last token that it was given.
type client struct {
	mux   http.Handler
	token string
}

func (c *client) post(path, body string) string {
	req, res := httptest.NewRequest(http.MethodPost, path, strings.NewReader(body)), httptest.NewRecorder()
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set("User-Type", "client")
	req.Header.Set("Authorization", c.token)
	c.mux.ServeHTTP(res, req)

	var reply struct {
		Token string
		Data  struct{ Token string }
	}
	if json.Unmarshal(res.Body.Bytes(), &reply) == nil && reply.Token+reply.Data.Token != "" {
		c.token = reply.Token + reply.Data.Token
	}
	return fmt.Sprint(res.Code, " ", strings.TrimSpace(res.Body.String()))
}

// signUp registers through the basic API, which also signs in.
func (c *client) signUp(email string) string {
	return c.post("/api/register", `{"email": "`+email+`", "password": "open-sesame-7", "password_confirmation": "open-sesame-7"}`)
}

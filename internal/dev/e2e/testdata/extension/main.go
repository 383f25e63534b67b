// This is a developer's own program, in a module of its own.
package main

import (
	"log"
	"net/http"
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/hooks"
)

func main() {
	app := hooks.New()

	app.OnSignUp().BindFunc(func(e *hooks.SignUpEvent) error {
		if strings.HasSuffix(e.Record.Email(), "@example.net") {
			return hooks.Reject("Please use another address.")
		}
		return e.Next()
	})

	app.OnServe().BindFunc(func(e *core.ServeEvent) error {
		e.Router.GET("/api/hello", func(e *core.RequestEvent) error {
			return e.String(http.StatusOK, "Hello, "+e.Auth.Email())
		}).Bind(hooks.RequireSession())
		return e.Next()
	})

	if err := app.Start(); err != nil {
		log.Fatal(err)
	}
}

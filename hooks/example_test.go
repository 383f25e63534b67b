package hooks_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/hooks"
)

// A whole program. The other examples call demo in the place of Start, to send a few requests and stop.
func ExampleNew() {
	app := hooks.New()
	// Bind your hooks here.
	if err := app.Start(); err != nil {
		log.Fatal(err)
	}
}

func ExampleApp_OnSignUp() {
	app := hooks.New()
	app.OnSignUp().BindFunc(func(e *hooks.SignUpEvent) error {
		e.Record.Set("locale", "en")
		if err := e.Next(); err != nil {
			return err
		}
		fmt.Println(e.Record.Email(), "joined through", e.API, "in", e.Record.GetString("locale"))
		return nil
	})

	demo(app, func(c *client) { c.signUp("lina@example.org") })
	// Output: lina@example.org joined through basic in en
}

func ExampleReject() {
	app := hooks.New()
	app.OnSignUp().BindFunc(func(e *hooks.SignUpEvent) error {
		if strings.HasSuffix(e.Record.Email(), "@example.net") {
			return hooks.Reject("Please use another address.")
		}
		return e.Next()
	})

	demo(app, func(c *client) { fmt.Println(c.signUp("omar@example.net")) })
	// Output: 403 {"message":"Please use another address."}
}

func ExampleApp_OnSignIn() {
	app := hooks.New()
	app.OnSignIn().BindFunc(func(e *hooks.SignInEvent) error {
		fmt.Println(e.Record.Email(), "by", e.Method, "through", e.API, "from", e.IP)
		return e.Next()
	})

	demo(app, func(c *client) {
		c.signUp("rami@example.org")
		c.post("/api/collections/users/auth-with-password", `{"identity": "rami@example.org", "password": "open-sesame-7"}`)
	})
	// Output:
	// rami@example.org by sign_up through basic from 192.0.2.1
	// rami@example.org by password through pocketbase from 192.0.2.1
}

func ExampleApp_OnSendCode() {
	app := hooks.New()
	app.OnSendCode().BindFunc(func(e *hooks.SendCodeEvent) error {
		if e.Purpose == "activation" && strings.HasPrefix(e.To, "+96395") {
			return hooks.Reject("We do not serve this network yet.")
		}
		return e.Next()
	})

	demo(app, func(c *client) {
		fmt.Println(c.post("/api/auth/register", `{"phone": "0955 123 456", "password": "open-sesame-7"}`))
	})
	// Output: 403 {"data":null,"message":"We do not serve this network yet.","status":"fail"}
}

func ExampleApp_OnSessionEnd() {
	app := hooks.New()
	app.OnSessionEnd().BindFunc(func(e *hooks.SessionEndEvent) error {
		fmt.Println(e.Record.Email(), "left:", e.Reason)
		return e.Next()
	})

	demo(app, func(c *client) {
		c.signUp("sara@example.org")
		c.post("/api/logout", "")
	})
	// Output: sara@example.org left: logout
}

func ExampleApp_AddSMSSender() {
	sent := make(chan hooks.SMS, 1)

	app := hooks.New()
	app.AddSMSSender("mine", func(_ context.Context, m hooks.SMS) (string, error) {
		sent <- m // a real one calls its provider here
		return "the provider's id", nil
	})

	demo(app, func(c *client) {
		c.post("/api/auth/register", `{"phone": "0944 567 890", "password": "open-sesame-7"}`)
		m := <-sent
		fmt.Println(m.To, m.Locale, len(m.Code), strings.Contains(m.Text, m.Code))
	})
	// Output: +963944567890 ar 6 true
}

func ExampleRequireSession() {
	app := hooks.New()
	app.OnServe().BindFunc(func(e *core.ServeEvent) error {
		e.Router.POST("/api/hello", func(e *core.RequestEvent) error {
			return e.String(http.StatusOK, "Hello, "+e.Auth.Email())
		}).Bind(hooks.RequireSession())
		return e.Next()
	})

	demo(app, func(c *client) {
		fmt.Println(c.post("/api/hello", ""))
		c.signUp("nour@example.org")
		fmt.Println(c.post("/api/hello", ""))
	})
	// Output:
	// 401 {"data":{},"message":"Unauthenticated.","status":401}
	// 200 Hello, nour@example.org
}

func ExampleRequireRole() {
	app := hooks.New()
	app.OnServe().BindFunc(func(e *core.ServeEvent) error {
		e.Router.POST("/api/offers", func(e *core.RequestEvent) error {
			return e.NoContent(http.StatusCreated)
		}).Bind(hooks.RequireRole("provider", "admin"))
		return e.Next()
	})

	demo(app, func(c *client) {
		c.signUp("hadi@example.org")
		fmt.Println(c.post("/api/offers", ""))
	})
	// Output: 403 {"data":{},"message":"This action is unauthorized.","status":403}
}

func ExamplePushTokens() {
	app := hooks.New()
	app.OnServe().BindFunc(func(e *core.ServeEvent) error {
		e.Router.POST("/api/notify-me", func(e *core.RequestEvent) error {
			tokens, err := hooks.PushTokens(e.App, e.Auth.Id)
			if err != nil {
				return err
			}
			for _, t := range tokens {
				fmt.Println("push to", t.Token, "on", t.Type)
			}
			return e.NoContent(http.StatusNoContent)
		}).Bind(hooks.RequireSession())
		return e.Next()
	})

	demo(app, func(c *client) {
		c.signUp("maya@example.org")
		c.post("/api/auth/login", `{"email": "maya@example.org", "password": "open-sesame-7", "device_token": "fcm-1", "type": "android"}`)
		c.post("/api/notify-me", "")
	})
	// Output: push to fcm-1 on android
}

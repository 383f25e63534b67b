// Miftah is a phone-first authentication backend. See README.md.
package main

import (
	"fmt"
	"os"

	"github.com/miftah-auth/miftah/hooks"
)

func main() {
	app := hooks.New()

	// Your own hooks and routes go here. See docs/guides/extending.md.
	//
	//	app.OnSignUp().BindFunc(func(e *hooks.SignUpEvent) error {
	//		if strings.HasSuffix(e.Record.Email(), "@example.net") {
	//			return hooks.Reject("Please use another address.")
	//		}
	//		return e.Next()
	//	})

	if err := app.Start(); err != nil {
		fmt.Fprintln(os.Stderr, "miftah:", err)
		os.Exit(1)
	}
}

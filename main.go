// Miftah is a phone-first authentication backend. See README.md.
package main

import (
	"fmt"
	"os"

	"github.com/miftah-auth/miftah/hooks"
)

func main() {
	app := hooks.New()

	if err := app.Start(); err != nil {
		fmt.Fprintln(os.Stderr, "miftah:", err)
		os.Exit(1)
	}
}

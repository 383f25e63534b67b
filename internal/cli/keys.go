package cli

import (
	"errors"
	"os"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/spf13/cobra"

	"github.com/miftah-auth/miftah/internal/auth/session"
	"github.com/miftah-auth/miftah/internal/storage/keys"
)

// Keys is "miftah keys rotate".
func Keys(app core.App, open func() (*session.Service, *keys.Superusers, error)) *cobra.Command {
	var revoke bool
	rotate := &cobra.Command{
		Use:   "rotate",
		Short: "Brings in a new ES256 key, and makes superusers' tokens depend on the root secret",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			sessions, superusers, err := open()
			if err != nil {
				return err
			}
			if err := rotateSigner(cmd, sessions, revoke); err != nil {
				return err
			}
			if superusers.Bound() {
				return nil
			}
			if err := superusers.Bind(); err != nil {
				return err
			}
			cmd.Println("Superusers' tokens now need the root secret. Those in use have ended: sign in to the dashboard again.")
			return nil
		},
	}
	rotate.Flags().BoolVar(&revoke, "revoke", false, "drop the earlier keys at once, which signs out everyone who has a JWT")
	rotate.SetOut(os.Stdout)
	return withoutAdoption(app, transferGroup("keys", "Manages the keys that sign tokens", rotate))
}

func rotateSigner(cmd *cobra.Command, sessions *session.Service, revoke bool) error {
	until, err := sessions.RotateKeys(cmd.Context(), revoke)
	switch {
	case errors.Is(err, session.ErrNoKeys) && !revoke:
		cmd.Println(err.Error() + ".")
	case err != nil:
		return err
	case revoke:
		cmd.Println("A new key signs JWTs, and the earlier ones are gone. Other services take their tokens until they fetch the keys again.")
	default:
		cmd.Printf("A new key signs JWTs. The old one's tokens count until %s.\n", until.UTC().Format(time.RFC3339))
	}
	return nil
}

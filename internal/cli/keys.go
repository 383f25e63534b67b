package cli

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/miftah-auth/miftah/internal/storage/keys"
)

// Keys is "miftah keys rotate".
func Keys(open func() (*keys.Superusers, error)) *cobra.Command {
	rotate := &cobra.Command{
		Use:   "rotate",
		Short: "Makes superusers' tokens depend on the root secret",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			superusers, err := open()
			if err != nil {
				return err
			}
			if superusers.Bound() {
				cmd.Println("Superusers' tokens need the root secret already.")
				return nil
			}
			if err := superusers.Bind(); err != nil {
				return err
			}
			cmd.Println("Superusers' tokens now need the root secret. Those in use have ended: sign in to the dashboard again.")
			return nil
		},
	}
	rotate.SetOut(os.Stdout)
	return transferGroup("keys", "Manages the keys that sign tokens", rotate)
}

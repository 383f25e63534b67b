package cli

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/spf13/cobra"
)

// Healthcheck is "miftah healthcheck", for a container that has no curl.
func Healthcheck(app core.App) *cobra.Command {
	var (
		address string
		timeout time.Duration
	)
	cmd := &cobra.Command{
		Use:   "healthcheck",
		Short: "Fails unless a running server answers GET /api/health",
		Long:  "Fails unless a running server answers GET /api/health. It reads no setting, and opens no data folder.",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, cancel := context.WithTimeout(cmd.Context(), timeout)
			defer cancel()
			if err := askHealth(ctx, address); err != nil {
				return err
			}
			fmt.Fprintln(cmd.OutOrStdout(), "The server is healthy.")
			return nil
		},
	}
	cmd.Flags().StringVar(&address, "http", "127.0.0.1:8090", "the server's `address`, as serve was given it")
	cmd.Flags().DurationVar(&timeout, "timeout", 4*time.Second, "how long to wait for the answer")
	return withoutStart(app, cmd)
}

func askHealth(ctx context.Context, address string) error {
	if _, _, err := net.SplitHostPort(address); err != nil {
		return fmt.Errorf("--http is a host and a port, such as 127.0.0.1:8090, not %q", address)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+address+"/api/health", nil)
	if err != nil {
		return fmt.Errorf("--http: %w", err)
	}
	// A bare transport takes no proxy from the environment and follows no redirect, so only the server itself can answer.
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	if err != nil {
		return fmt.Errorf("no answer from %s: %w", address, err)
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s answered %s", request.URL, response.Status)
	}
	return nil
}

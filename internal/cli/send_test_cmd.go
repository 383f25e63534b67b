package cli

import (
	"errors"
	"fmt"
	"net/mail"
	"strings"

	"github.com/pocketbase/pocketbase/tools/security"
	"github.com/spf13/cobra"

	"github.com/miftah-auth/miftah/internal/delivery/outbox"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

// SendTest is the command that sends one message and shows what each provider
// answered.
func SendTest(open func() (*outbox.Outbox, error)) *cobra.Command {
	var locale string
	cmd := &cobra.Command{
		Use:          "send-test NUMBER_OR_EMAIL",
		Short:        "Sends a test message and prints each provider's answer",
		Example:      "  miftah send-test 0944123456\n  miftah send-test --locale en you@example.com",
		Args:         cobra.ExactArgs(1),
		SilenceUsage: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			if locale != "ar" && locale != "en" {
				return errors.New("--locale: want ar or en")
			}
			to, err := testRecipient(args[0])
			if err != nil {
				return fmt.Errorf("%q: %w", args[0], err)
			}
			box, err := open()
			if err != nil {
				return err
			}
			return probeRoute(cmd, box, to, locale)
		},
	}
	cmd.Flags().StringVar(&locale, "locale", "ar", "the message's language: ar or en")
	return cmd
}

func testRecipient(typed string) (string, error) {
	if strings.Contains(typed, "@") {
		address, err := mail.ParseAddress(typed)
		if err != nil {
			return "", errors.New("email address is not valid")
		}
		return address.Address, nil
	}

	number, err := phone.Parse(typed, "")
	if err == nil && !number.Mobile {
		err = phone.ErrNotMobile
	}
	return number.E164, err
}

func probeRoute(cmd *cobra.Command, box *outbox.Outbox, to, locale string) error {
	route, providers := box.Route(to)
	if len(providers) == 0 {
		return fmt.Errorf("no provider serves %s: see MIFTAH_SMS_ROUTES", to)
	}

	out := cmd.OutOrStdout()
	code := security.RandomStringWithAlphabet(6, "0123456789")
	fmt.Fprintf(out, "To:    %s\nRoute: %s=%s\n", to, route, strings.Join(providers, ","))

	for _, provider := range providers {
		ref, err := box.Probe(cmd.Context(), provider, to, locale, code)
		if err != nil {
			fmt.Fprintf(out, "%s: failed: %v\n", provider, err)
			continue
		}

		if ref != "" {
			ref = " as " + ref
		}
		fmt.Fprintf(out, "%s: accepted%s\nLook for a message with the code %s. It opens nothing.\n", provider, ref, code)
		return nil
	}
	return errors.New("no provider accepted the message")
}

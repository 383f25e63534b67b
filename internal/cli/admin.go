// Package cli holds the commands that Miftah adds to PocketBase's.
package cli

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/pocketbase/pocketbase/core"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/miftah-auth/miftah/internal/auth/account"
	"github.com/miftah-auth/miftah/internal/auth/audit"
	"github.com/miftah-auth/miftah/internal/auth/factor"
	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/email"
)

// Admin is "miftah admin create" and "miftah admin reset-factors".
func Admin(app core.App, open func() (*account.Service, error)) *cobra.Command {
	admin := &cobra.Command{
		Use:   "admin",
		Short: "Manages the admins of the APIs (not the dashboard's superusers)",
		// Without these two, a mistyped subcommand prints the help and exits with 0.
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	admin.AddCommand(&cobra.Command{
		Use:     "create EMAIL",
		Short:   "Creates a super admin, with a password from a prompt or standard input",
		Example: "miftah admin create admin@example.com",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			address := email.Clean(args[0])
			if !email.Valid(address) {
				return fmt.Errorf("%q is not an email address", args[0])
			}
			password, err := readPassword(cmd.InOrStdin())
			if err != nil {
				return err
			}
			accounts, err := open()
			if err != nil {
				return err
			}
			return createAdmin(cmd, accounts, address, password)
		},
	}, &cobra.Command{
		Use:     "reset-factors EMAIL",
		Short:   "Removes the authenticator app, passkeys and recovery codes of an account, and tells it",
		Long:    "Removes the authenticator app, passkeys and recovery codes of an account, and tells it.\nAn admin with the email comes before a client. A phone serves in place of an email.",
		Example: "miftah admin reset-factors admin@example.com",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			accounts, err := open()
			if err != nil {
				return err
			}
			return resetFactors(cmd, accounts, args[0])
		},
	})
	return withoutAdoption(app, admin)
}

func resetFactors(cmd *cobra.Command, accounts *account.Service, typed string) error {
	for _, id := range user.EmailOrPhones(typed) {
		found, err := user.With(accounts.App, id, user.Admins, user.Clients)
		if err != nil {
			return err
		}
		for _, u := range found {
			has, err := factor.Of(accounts.App, u.ID)
			if err != nil {
				return err
			}
			if !u.TwoStep && len(has.Passkeys) == 0 {
				continue
			}
			if err := accounts.ResetFactorsOf(audit.With(cmd.Context(), &audit.Caller{API: audit.DoorCLI}), u); err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Removed the factors of the account with id %d.\n", u.Number)
			return err
		}
	}
	return fmt.Errorf("no account with %s has a factor", typed)
}

func createAdmin(cmd *cobra.Command, accounts *account.Service, address, password string) error {
	name, _, _ := strings.Cut(address, "@")
	grant, err := accounts.SignUp(audit.With(cmd.Context(), &audit.Caller{API: audit.DoorCLI}), account.SignUp{
		Profile:  user.User{Name: name, Email: address, Role: user.RoleAdmin, IsSuper: true},
		Password: password,
		Trusted:  true,
	})
	switch {
	case errors.Is(err, fault.AlreadyTaken):
		return fmt.Errorf("there is already an admin with the email %s", address)
	case errors.Is(err, fault.Validation):
		return errors.New("the password is too common or too easy to guess: choose another")
	case err != nil:
		return err
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Created the super admin %s with id %d.\n", address, grant.User.Number)
	return err
}

func readPassword(in io.Reader) (password string, err error) {
	if file, ok := in.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		password, err = promptTwice(int(file.Fd()))
	} else if password, err = bufio.NewReader(io.LimitReader(in, 8*account.MaxPassword)).ReadString('\n'); errors.Is(err, io.EOF) {
		err = nil
	}
	if err != nil {
		return "", err
	}

	password = strings.TrimPrefix(strings.TrimRight(password, "\r\n"), "\uFEFF")
	if n := utf8.RuneCountInString(password); n < account.MinPassword || n > account.MaxPassword {
		return "", fmt.Errorf("the password must be %d to %d characters, and has %d", account.MinPassword, account.MaxPassword, n)
	}
	if !utf8.ValidString(password) || strings.Contains(password, "\x00") {
		return "", errors.New("the password must be UTF-8 text")
	}
	return password, nil
}

func promptTwice(terminal int) (string, error) {
	ask := func(prompt string) (string, error) {
		fmt.Fprint(os.Stderr, prompt)
		defer fmt.Fprintln(os.Stderr)
		typed, err := term.ReadPassword(terminal)
		return string(typed), err
	}
	first, err := ask("Password: ")
	if err != nil {
		return "", err
	}
	if second, err := ask("Password again: "); err != nil || second != first {
		return "", cmp.Or(err, errors.New("the two passwords differ"))
	}
	return first, nil
}

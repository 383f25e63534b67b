package account

import (
	"context"
	"net/url"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/auth/fault"
	"github.com/miftah-auth/miftah/internal/auth/password"
)

// minProductWord keeps a short name from ruling out every password that happens to hold it.
const minProductWord = 4

// acceptable applies the rules for a new password that are the same at every
// door. It may call another service, so it must not run in a transaction.
func (s *Service) acceptable(ctx context.Context, plain string) error {
	if err := s.guessable(plain); err != nil || s.Config.BreachURL == "" {
		return err
	}
	breached, err := password.Breached(ctx, s.Config.BreachURL, plain)
	if err != nil && ctx.Err() == nil { // people must still be able to take their accounts back
		s.App.Logger().Warn("A password was accepted unchecked: MIFTAH_BREACH_URL does not answer", "error", err.Error())
	}
	if breached {
		return fault.Broke("password", "breached")
	}
	return nil
}

func (s *Service) guessable(plain string) error {
	lower := strings.ToLower(plain)
	holds := func(word string) bool {
		word = strings.ToLower(strings.TrimSpace(word))
		return len([]rune(word)) >= minProductWord && strings.Contains(lower, word)
	}
	switch {
	case s.Config.RejectCommonPasswords && password.Common(plain):
		return fault.Broke("password", "common")
	case s.Config.RejectProductPasswords && slices.ContainsFunc(s.productWords(), holds):
		return fault.Broke("password", "product")
	}
	return nil
}

func (s *Service) productWords() []string {
	name := s.Config.Delivery.Text.AppName
	words := append([]string{"miftah", "مفتاح", "pocketbase", name, strings.ReplaceAll(name, " ", "")}, s.Config.ProductWords...)
	if public, err := url.Parse(s.Config.PublicURL); err == nil {
		words = append(words, public.Hostname())
	}
	return words
}

// hashNew checks and hashes a new password. It must not run in a transaction.
func (s *Service) hashNew(ctx context.Context, plain string) (string, error) {
	if err := s.acceptable(ctx, plain); err != nil {
		return "", err
	}
	return s.hash(ctx, plain)
}

func (s *Service) hash(ctx context.Context, plain string) (string, error) {
	hash, err := s.Passwords.Hash(ctx, plain)
	return hash, busy(err)
}

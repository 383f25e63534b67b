package password

import (
	"errors"
	"strings"
	"testing"

	"golang.org/x/crypto/bcrypt"
)

func mustHash(t *testing.T, p *Pool, plain string) string {
	t.Helper()
	hash, err := p.Hash(t.Context(), plain)
	if err != nil {
		t.Fatal(err)
	}
	return hash
}

func wantResult(t *testing.T, p *Pool, hash, plain string, want Result) {
	t.Helper()
	if got, err := p.Verify(t.Context(), hash, plain); err != nil || got != want {
		t.Errorf("Verify(%q, %q) = %+v, %v; want %+v", hash, plain, got, err, want)
	}
}

func TestEveryByteOfAPasswordCounts(t *testing.T) {
	t.Parallel()
	p := newPool(t, 1)
	x71, arabic := strings.Repeat("x", 71), strings.Repeat("م", 36)
	passwords := []string{
		"a", "A", "a ", "a\x00a", "123", "١٢٣", x71, x71 + "\x00", x71 + "x", x71 + "xx", x71 + "xy",
		arabic, arabic + "ن", arabic + "و",
	}
	for _, plain := range passwords {
		hash := mustHash(t, p, plain)
		for _, guess := range passwords {
			wantResult(t, p, hash, guess, Result{OK: guess == plain})
		}
	}
}

func TestAShortPasswordIsPlainBcrypt(t *testing.T) {
	t.Parallel()
	hash := mustHash(t, newPool(t, 1), "كلمة السر")
	if err := bcrypt.CompareHashAndPassword([]byte(hash), []byte("كلمة السر")); err != nil {
		t.Error(err)
	}
}

func TestThePrehashOfALongPasswordNeverChanges(t *testing.T) {
	t.Parallel()
	// HMAC-SHA256 under the label, as Python's hmac module gives it.
	const want = "S8D/PZTvkqkBFNN16jVAMq89mcRB5xZcDh/Nzr8suws="
	if got := string(bcryptInput(strings.Repeat("x", 100))); got != want {
		t.Errorf("got %s", got)
	}
}

func TestAHashOfAnotherCostIsOutdated(t *testing.T) {
	t.Parallel()
	stronger := NewPool(bcrypt.MinCost+1, 1)
	defer stronger.Close()
	wantResult(t, stronger, mustHash(t, newPool(t, 1), "secret"), "secret", Result{OK: true, Outdated: true})
}

func TestAMissingHashMatchesNothingButCostsAHash(t *testing.T) {
	t.Parallel()
	p := newPool(t, 1)
	for _, hash := range []string{"", None, "secret", decoy(bcrypt.MinCost).hash} {
		wantResult(t, p, hash, hash, Result{})
		wantResult(t, p, hash, "", Result{})
	}
	// Any other error would mean that bcrypt gave up before doing the work.
	err := bcrypt.CompareHashAndPassword([]byte(decoy(bcrypt.MinCost).hash), []byte("secret"))
	if !errors.Is(err, bcrypt.ErrMismatchedHashAndPassword) {
		t.Errorf("the decoy gave %v", err)
	}
}

func TestCommonPasswordsAreKnownInAnyCase(t *testing.T) {
	t.Parallel()
	for plain, want := range map[string]bool{"password": true, "PassWord1": true, "12345678": true, "ياسمين الشام": false} {
		if got := Common(plain); got != want {
			t.Errorf("Common(%q) = %v", plain, got)
		}
	}
}

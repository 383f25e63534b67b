package password

import (
	"encoding/json"
	"errors"
	"os"
	"strings"
	"testing"
)

type foreignHash struct {
	Format   string `json:"format"`
	Password string `json:"password"`
	Hash     string `json:"hash"`
}

func foreignHashes(t testing.TB) (all []foreignHash) {
	t.Helper()
	data, err := os.ReadFile("testdata/foreign_hashes.json")
	if err = errors.Join(err, json.Unmarshal(data, &all)); err != nil || len(all) == 0 {
		t.Fatalf("%d hashes: %v", len(all), err)
	}
	return all
}

func TestHashesOfPHPAndDjangoOpenWithTheirPasswordOnly(t *testing.T) {
	t.Parallel()
	p := newPool(t, 2)
	for _, h := range foreignHashes(t) {
		stored, err := CheckImported(" " + h.Hash + "\n")
		usable := h.Format != "unusable"
		if err != nil || (stored == h.Hash) != usable || (stored == None) == usable {
			t.Errorf("CheckImported(%q) = %q, %v", h.Hash, stored, err)
		}
		wantResult(t, p, stored, h.Password, Result{OK: usable, Outdated: usable})
		wantResult(t, p, stored, "?"+h.Password, Result{})
		wantResult(t, p, stored, h.Hash, Result{})

		// PHP's bcrypt alone never saw what follows byte 72.
		cut := h.Format == "bcrypt" && len(h.Password) >= bcryptLimit
		wantResult(t, p, stored, h.Password+"?", Result{OK: cut, Outdated: cut})
	}
}

func bcryptOf(cost string) string { return "$2y$" + cost + "$" + strings.Repeat("a", 53) }

func pbkdf2Of(iterations string) string {
	return "pbkdf2_sha256$" + iterations + "$salt$" + strings.Repeat("A", 43) + "="
}

func argon2Of(costs string) string {
	return "$argon2id$v=19$" + costs + "$" + strings.Repeat("A", 22) + "$" + strings.Repeat("A", 43)
}

func scryptOf(costs string) string {
	return firebasePrefix + costs + "$c2FsdA$" + strings.Repeat("A", 43)
}

func verdicts() map[error][]string {
	return map[error][]string{
		nil: {
			"", "!", scryptOf("ln=14,r=8"), scryptOf("ln=1,r=1"), bcryptOf("15"), "bcrypt$" + bcryptOf("12"), pbkdf2Of("5000000"),
			argon2Of("m=131072,t=10,p=16"), "argon2" + argon2Of("m=102400,t=2,p=8"),
		},
		ErrTooCostly: {
			bcryptOf("16"), "bcrypt_sha256$" + bcryptOf("31"), pbkdf2Of("5000001"), argon2Of("m=131073,t=1,p=1"),
			argon2Of("m=64,t=11,p=1"), argon2Of("m=64,t=1,p=17"), argon2Of("m=64,t=1,p=256"), scryptOf("ln=15,r=8"), scryptOf("ln=14,r=9"),
		},
		ErrUnknownFormat: {
			bcryptOf("03"), bcryptOf("10")[:50], pbkdf2Of("0"), pbkdf2Of("99999999999999999999"),
			argon2Of("m=64,t=0,p=1"), argon2Of("m=64,t=1,p=0"), strings.Replace(argon2Of("m=64,t=1,p=1"), "19", "16", 1),
			strings.Repeat("5f", 16), "sha1$salt$" + strings.Repeat("5f", 20), "$6$salt$" + strings.Repeat("a", 86),
		},
		ErrPlainText: {"hunter2", "Pa$$w0rd$2024", "كلمة السر"},
	}
}

func TestImportRefusesWithTheCauseAndWithoutTheValue(t *testing.T) {
	t.Parallel()
	for want, values := range verdicts() {
		for _, value := range values {
			_, err := CheckImported(value)
			if !errors.Is(err, want) || err != nil && strings.Contains(err.Error(), value) {
				t.Errorf("CheckImported(%q) = %v, want %v", value, err, want)
			}
		}
	}
}

func TestAStoredHashOverTheCapIsNotComputed(t *testing.T) {
	t.Parallel()
	// Each would take days, or terabytes.
	p := newPool(t, 1)
	for _, hash := range []string{bcryptOf("31"), pbkdf2Of("999999999999"), argon2Of("m=4294967295,t=1,p=1"), scryptOf("ln=40,r=8")} {
		wantResult(t, p, hash, "secret", Result{})
	}
}

func FuzzParse(f *testing.F) {
	for _, h := range foreignHashes(f) {
		f.Add(h.Hash)
	}
	for _, values := range verdicts() {
		for _, value := range values {
			f.Add(value)
		}
	}
	f.Fuzz(func(t *testing.T, hash string) {
		v, err := parse(hash, maxBcryptCost)
		if err != nil {
			return
		}
		var capped, cheap bool
		switch h := v.(type) {
		case bcryptHash:
			capped, cheap = h.cost <= maxBcryptCost, h.cost == 4
		case pbkdf2Hash:
			capped, cheap = h.iterations <= maxPBKDF2Iterations, h.iterations <= 1000
		case argon2Hash:
			capped, cheap = h.kib <= maxArgon2KiB && h.passes <= maxArgon2Passes && h.lanes <= maxArgon2Lanes, h.kib <= 256
		case firebaseHash:
			capped, cheap = h.memCost <= maxScryptMemCost && h.rounds <= maxScryptRounds, h.memCost <= 4
		}
		if !capped {
			t.Fatalf("%q is over the caps", hash)
		}
		if cheap && v.verify("a password that no hash was made from", 4).OK {
			t.Errorf("%q opens with another password", hash)
		}
	})
}

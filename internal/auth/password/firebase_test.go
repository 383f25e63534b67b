package password

import (
	"errors"
	"strings"
	"testing"
)

// The hashes were made with Node.js: the signer key, through aes-256-ctr under crypto.scryptSync's key.
const (
	signerKey = "wOmqzadMQLYtBjuuJw3zk6P2CLSpQWzWDzM1kPVo05SISUsH7I6CVAMriYCtnBLFvi163/fU50ARCMKiwa7VIQ=="
	console   = "hash_config {\n  algorithm: SCRYPT,\n  base64_signer_key: " + signerKey + ",\n  base64_salt_separator: Bw==,\n  rounds: 8,\n  mem_cost: 10,\n}"

	firebasePassword = "كلمة سر قديمة"
	firebaseExported = "ONlogztOkZrqjqGfyAGGkYqaD30HyGhQx7UxvZLiNSnKoOfuhMsyLwAFZ8E4HyUFDW7OAAvz00Dc67ZqnHih5w=="
	firebaseSalt     = "YWJjZGVmZ2hpag=="
)

func importFirebase(t testing.TB, parameters, hash, salt string) (string, error) {
	t.Helper()
	project, err := ParseFirebaseProject(parameters)
	if err != nil {
		return "", err
	}
	return project.Import(hash, salt)
}

func TestAFirebaseHashOpensWithItsPasswordAndWithoutTheSignerKey(t *testing.T) {
	t.Parallel()
	p := newPool(t, 1)
	urlSafe := strings.NewReplacer("+", "-", "/", "_", "=", "")
	for _, parameters := range []string{
		console, strings.ReplaceAll(console, "\n", "\r\n"), strings.ReplaceAll(console, "\n", " "),
		`{"signerKey": "` + urlSafe.Replace(signerKey) + `", "saltSeparator": "Bw==", "rounds": 8, "memoryCost": 10}`,
	} {
		stored, err := importFirebase(t, parameters, urlSafe.Replace(firebaseExported), firebaseSalt)
		if again, checkErr := CheckImported(stored); errors.Join(err, checkErr) != nil || again != stored {
			t.Fatalf("%q gives %q: %v, %v", parameters, stored, err, checkErr)
		}
		wantResult(t, p, stored, firebasePassword, Result{OK: true, Outdated: true})
		wantResult(t, p, stored, firebasePassword+"?", Result{})
	}

	otherProject, err := importFirebase(t, strings.Replace(console, signerKey[:4], "AAAA", 1), firebaseExported, firebaseSalt)
	if err != nil {
		t.Fatal(err)
	}
	wantResult(t, p, otherProject, firebasePassword, Result{})
}

func TestWhatFirebaseCannotHaveWrittenIsNamed(t *testing.T) {
	t.Parallel()
	changed := func(from, to string) string { return strings.Replace(console, from, to, 1) }
	for _, c := range []struct{ parameters, hash, salt, want string }{
		{changed("SCRYPT", "BCRYPT"), firebaseExported, firebaseSalt, "not SCRYPT"},
		{changed(signerKey, signerKey[:20]), firebaseExported, firebaseSalt, "base64_signer_key is missing or damaged"},
		{changed("base64_salt_separator: Bw==,", ""), firebaseExported, firebaseSalt, "base64_salt_separator is missing"},
		{changed("rounds: 8", "rounds: 0"), firebaseExported, firebaseSalt, "rounds is missing or damaged"},
		{changed("rounds: 8", "rounds: 9"), firebaseExported, firebaseSalt, "rounds is 9, and the limit is 8"},
		{changed("mem_cost: 10", "mem_cost: 40"), firebaseExported, firebaseSalt, "mem_cost is 40, and the limit is 14"},
		{console + changed("rounds: 8", "rounds: 4"), firebaseExported, firebaseSalt, "rounds has two values"},
		{console, "UkVEQUNURUQ=", "", "withheld"},
		{console, firebaseExported[:40], firebaseSalt, "damaged, or not of the Firebase project"},
		{console, firebaseExported, "", "salt is missing"},
	} {
		_, err := importFirebase(t, c.parameters, c.hash, c.salt)
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), signerKey[:20]) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

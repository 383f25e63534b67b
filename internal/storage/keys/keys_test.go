package keys_test

import (
	"bytes"
	"encoding/hex"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/miftah-auth/miftah/internal/storage/keys"
)

func load(t *testing.T, dir, secret, jwtSecret string) keys.Keys {
	t.Helper()
	k, err := keys.Load(dir, secret, jwtSecret)
	if err != nil {
		t.Error(err)
	}
	return k
}

func TestTheSecretFileIsMadeOnceAndIsPrivate(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	loaded := make([]keys.Keys, 16)
	var all sync.WaitGroup
	for i := range loaded {
		all.Go(func() { loaded[i] = load(t, dir, "", "") })
	}
	all.Wait()

	later := load(t, dir, "", "")
	for _, k := range loaded {
		if !reflect.DeepEqual(k, later) {
			t.Fatal("servers that started together have different keys")
		}
	}
	if bytes.Equal(load(t, t.TempDir(), "", "").JWT, later.JWT) {
		t.Error("another install has the same keys")
	}

	files, err := os.ReadDir(dir)
	if err != nil || len(files) != 1 || files[0].Name() != keys.FileName {
		t.Fatalf("the folder holds %v (%v)", files, err)
	}
	if info, err := files[0].Info(); err != nil || runtime.GOOS != "windows" && info.Mode() != 0o600 {
		t.Errorf("the file is %v (%v)", info, err)
	}
}

func TestTheFilesContentServesAsTheSetting(t *testing.T) {
	t.Parallel()
	dir, elsewhere := t.TempDir(), t.TempDir()
	fromFile := load(t, dir, "", "")
	content, err := os.ReadFile(filepath.Join(dir, keys.FileName))
	if err != nil {
		t.Fatal(err)
	}

	if !reflect.DeepEqual(load(t, elsewhere, strings.TrimSpace(string(content)), ""), fromFile) {
		t.Error("the same secret gave other keys")
	}
	if files, err := os.ReadDir(elsewhere); err != nil || len(files) > 0 {
		t.Errorf("with a secret set, the folder holds %v (%v)", files, err)
	}
}

// The values are RFC 5869's HKDF-SHA256, worked out with Python's hmac. A change would void every token and code.
func TestEachUseHasItsOwnKeyForEver(t *testing.T) {
	t.Parallel()
	const secret = "a-root-secret-for-tests"
	k := load(t, "", secret, "")
	for want, key := range map[string][]byte{
		"6ee0f03bdb904eeb15d804736be4593a52dc54f5cfe7e5b2405642cceb7334e9": k.JWT,
		"541556dc09dd15a27fdf69433f2acd02cb374f80fa417c1d7490c79490066025": k.Files,
		"98c572ffa9d7ed987b4f2d2d650c189244eb78c6c5ba5d5b7da898649c385313": k.Codes,
		"94d470f30907d90a3f308b4824c42acb1d11cb4e5a4d841b848cd3e109f01ad7": k.Outbox,
		"f42d0e8cfd706c31c3be34424156f904245100d406d4a79bf82a64ff12a56757": k.Rotation,
	} {
		if got := hex.EncodeToString(key); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}

	k.JWT = []byte("known-to-other-services")
	if !reflect.DeepEqual(load(t, "", secret, string(k.JWT)), k) {
		t.Error("a JWT secret must be used as it is, and change no other key")
	}
}

func TestAnEmptySecretFileIsAnErrorAndNotAKey(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	path := filepath.Join(dir, keys.FileName)
	if err := os.WriteFile(path, []byte("\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := keys.Load(dir, "", ""); err == nil || !strings.Contains(err.Error(), path+" is empty") {
		t.Errorf("got %v", err)
	}
}

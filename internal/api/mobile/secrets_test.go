package mobile_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// walk calls routes at random as one person, with secrets right, wrong and in the wrong fields.
type walk struct {
	*testkit.Kit
	random *rand.Rand

	phone, password, code, token string
	messages                     int

	replies                  strings.Builder
	passwords, codes, tokens []string
}

func (w *walk) step(method, path string) int {
	fresh := fmt.Sprintf("pw-%012x", w.random.Int64N(1<<48))
	w.passwords = append(w.passwords, fresh)
	sent := body{
		"phone": w.phone, "password": fresh, "current_password": w.password, "code": w.code,
		"auth_type": "phone", "auth": w.phone, "lat": 1, "lng": 2, "device_token": "push",
	}
	if path == "/api/auth/login" {
		sent["password"] = w.password
	}
	if w.random.IntN(4) == 0 {
		fields := []string{"phone", "phone_code", "code", "current_password", "auth", "type", "locale", "avatar", "lat"}
		sent[fields[w.random.IntN(len(fields))]] = w.password
	}
	content := encode(sent)
	if w.random.IntN(10) == 0 {
		content = content[:len(content)-1]
	}

	reply := w.Do(method, path, content, testkit.AsClient, testkit.Bearer(w.token))
	fmt.Fprintln(&w.replies, reply.Header, reply.Body)
	if token, is := reply.Value("data.token").(string); is {
		w.token, w.tokens = token, append(w.tokens, token)
	}
	if reply.Status == ok && (strings.HasSuffix(path, "register") || strings.HasSuffix(path, "reset") || strings.HasSuffix(path, "password")) {
		w.password = fresh
	}
	for ; w.messages < w.Count("outbox WHERE recipient = ? AND code_id != ''", w.phone); w.messages++ {
		w.code = w.Code(w.phone)
		w.codes = append(w.codes, w.code)
	}
	return reply.Status
}

func TestNoReplyFileOrLogHoldsAPasswordHashOrCode(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("CODE_COOLDOWN=0s"))
	w, all := &walk{Kit: k, random: rand.New(rand.NewPCG(963, 1))}, routes(k)

	for person := range 5 {
		w.phone, w.password, w.token, w.messages = fmt.Sprint("+96394400000", person), "none-as-yet", "", 0
		for _, path := range []string{"/api/auth/register", "/api/auth/verify", "/api/password/forget", "/api/password/reset", "/api/auth/login"} {
			for try := 0; w.step(http.MethodPost, path) != ok; try++ {
				if try == 20 {
					t.Fatalf("%s never succeeded", path)
				}
			}
		}
		for range 30 {
			r := all[w.random.IntN(len(all))]
			if status := w.step(r.Method, r.Path); status >= http.StatusInternalServerError {
				t.Errorf("%s %s: status %d", r.Method, r.Path, status)
			}
		}
	}
	k.Restart() // which writes the logs out

	files, err := filepath.Glob(filepath.Join(k.Server.DataDir(), "*.db*"))
	testkit.Must(t, err)
	var disk strings.Builder
	for _, name := range files {
		content, err := os.ReadFile(name)
		testkit.Must(t, err)
		disk.Write(content)
	}
	if !strings.Contains(disk.String(), w.phone) || !strings.Contains(disk.String(), "MIFTAH_RATE_LIMITS is off") {
		t.Fatal("the files that were searched lack the accounts or the log")
	}

	replies := w.replies.String()
	if hash := regexp.MustCompile(`\$2[aby]\$`).FindString(replies); hash != "" {
		t.Error("a reply holds a hash")
	}
	for _, secret := range w.passwords {
		if strings.Contains(replies, secret) || strings.Contains(disk.String(), secret) || strings.Contains(k.Printed(), secret) {
			t.Errorf("the password %s got out", secret)
		}
	}
	for _, token := range w.tokens {
		if signature := token[strings.LastIndex(token, "."):]; strings.Contains(disk.String(), signature) {
			t.Errorf("the token %s is stored", token)
		}
	}

	// Six digits turn up by chance inside ids and where SQLite joins values, so codes are sought as words, value by value.
	texts := replies + "\n" + allValues(t, k)
	for _, code := range w.codes {
		if regexp.MustCompile(`\b` + code + `\b`).MatchString(strings.ReplaceAll(texts, ".000000Z", "")) {
			t.Errorf("the code %s got out", code)
		}
	}
}

// allValues is every value in every table, and the log, one a line.
func allValues(t *testing.T, k *testkit.Kit) string {
	t.Helper()
	queries, err := store.All(k.Server, store.Column[string], `
		SELECT format('SELECT coalesce(CAST("%w" AS TEXT), '''') FROM "%w"', c.name, t.name)
		FROM sqlite_master AS t, pragma_table_info(t.name) AS c WHERE t.type = 'table' AND t.name NOT IN ('_collections', '_params')`)
	testkit.Must(t, err)

	var all []string
	testkit.Must(t, k.Server.AuxDB().NewQuery("SELECT message || ' ' || data FROM _logs").Column(&all))
	for _, query := range queries {
		values, err := store.All(k.Server, store.Column[string], query)
		testkit.Must(t, err)
		all = append(all, values...)
	}
	return strings.Join(all, "\n")
}

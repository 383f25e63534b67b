package e2e_test

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const firstAppPhone = "+963944567890"

// firstAppPrelude is what the guide leaves to the app. Its network loses the first reply to every POST.
const firstAppPrelude = `
import { readFileSync, writeFileSync } from "node:fs";
const store = { get: async () => readFileSync("token", "utf8") || null, set: async (token) => writeFileSync("token", token ?? "") };
const phone = "٠٩٤٤ ٥٦٧ ٨٩٠", password = "open-sesame-7", pushToken = "p".repeat(40), askForCode = async () => "123456";

const realFetch = fetch, keys = new Set();
globalThis.fetch = async (url, request) => {
  const reply = await realFetch(url, request), key = request.headers["Idempotency-Key"];
  if (request.method !== "POST" || keys.has(key)) return reply;
  keys.add(key);
  console.log("lost", new URL(url).pathname, reply.status);
  throw new TypeError("the network dropped the reply");
};
`

// firstApp runs the guide's client, each time as a new start of the app, with the token that the last one stored.
type firstApp struct {
	t           *testing.T
	dir, client string
}

func (a firstApp) run(server *testkit.Process, code, want string) {
	a.t.Helper()
	script := firstAppPrelude + strings.ReplaceAll(a.client, "http://127.0.0.1:8090", server.URL) + code
	cmd := exec.CommandContext(a.t.Context(), "node", "--input-type=module", "-e", script)
	cmd.Dir = a.dir
	if out, err := cmd.CombinedOutput(); err != nil || strings.TrimSpace(string(out)) != want {
		a.t.Fatalf("%s\nprinted (%v):\n%s\nwant:\n%s", code, err, out, want)
	}
}

func (a firstApp) token() string {
	token, err := os.ReadFile(filepath.Join(a.dir, "token"))
	testkit.Must(a.t, err)
	return string(token)
}

func TestTheFirstAppsClientWorksOnANetworkThatLosesReplies(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	if _, err := exec.LookPath("node"); err != nil {
		testkit.Missing(t, "node")
	}
	var blocks []string
	for _, block := range regexp.MustCompile("(?s)```js\n(.*?)```").FindAllStringSubmatch(readDoc(t, "docs/start/mobile-app.md"), -1) {
		blocks = append(blocks, block[1])
	}
	if len(blocks) != 5 {
		t.Fatalf("the guide has %d blocks of JavaScript, and this test runs 5", len(blocks))
	}
	app, signUp, signIn, push, signOut := firstApp{t, t.TempDir(), blocks[0]}, blocks[1], blocks[2], blocks[3], blocks[4]
	testkit.Must(t, os.WriteFile(filepath.Join(app.dir, "token"), nil, 0o600))
	data, settings := t.TempDir(), []string{"BCRYPT_COST=4", "TEST_NUMBERS=" + firstAppPhone + "=123456"}

	// The real program has the real clock, so the first token is given one second.
	server := testkit.Serve(t, data, append(settings, "ACCESS_TTL=1s")...)
	app.run(server, signUp, "lost /api/auth/register 200\nlost /api/auth/verify 200")
	for server.Get("/api/profile", testkit.Bearer(app.token())).Status == http.StatusOK {
		time.Sleep(100 * time.Millisecond)
	}
	server.Kill()
	server = testkit.Serve(t, data, settings...)

	app.run(server, `const all = await Promise.all([1, 2, 3, 4, 5].map(() => call("GET", "profile")));
		console.log(all.map((user) => user.phone).join());`, "lost /api/token/refresh 200\n"+strings.Repeat(",944567890", 5)[1:])
	app.run(server, signIn+push, "lost /api/auth/login 200")
	last := testkit.Bearer(app.token())
	if profile := server.Get("/api/profile", last); profile.Value("data.is_notify") != true {
		t.Errorf("notifications are off: %s", profile.Body)
	}

	app.run(server, signOut, "lost /api/logout 200\nlost /api/token/refresh 401\nlost /api/logout 401")
	server.Get("/api/profile", last).Refused(http.StatusUnauthorized, "unauthenticated")
	app.run(server, fmt.Sprintf(`await store.set(%q);
		await call("GET", "profile").catch(async (error) => console.log(error.code, await store.get()));`, strings.TrimPrefix(last.Value, "Bearer ")),
		"lost /api/token/refresh 401\nunauthenticated null")
}

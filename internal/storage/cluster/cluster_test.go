package cluster

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/storage/keys"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestOnlyAWritableMountWithoutLagIsThePrimary(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		lag, primary string
		mode         os.FileMode
		want         Role
	}{
		"the primary":                        {"+000000000", "", 0o666, Primary},
		"the primary of a new cluster":       {"+000000000", "", 0, Primary},
		"a replica":                          {"+000000000", "a", 0o444, Replica},
		"a replica that lost its primary":    {"+000004000", "", 0o444, Replica},
		"one whose lag passes through zero":  {"+000000000", "", 0o444, Replica},
		"one that has never had its primary": {"+2147483647", "", 0, Replica},
		"a plain folder":                     {"", "", 0o666, Detached},
	} {
		m := mount(t.TempDir())
		for file, content := range map[string]string{".lag": c.lag, ".primary": c.primary} {
			if content != "" {
				must(t, os.WriteFile(m.path(file), []byte(content+"\n"), 0o600))
			}
		}
		if c.mode != 0 {
			must(t, os.WriteFile(m.path(databaseFile), nil, c.mode))
		}
		if s, _ := m.look(); s.role != c.want {
			t.Errorf("%s is taken for %s", name, s.role)
		}
	}
}

func TestAFoldersOwnDatabaseIsLeftAlone(t *testing.T) {
	t.Parallel()
	m, dir := mount(t.TempDir()), t.TempDir()
	own := filepath.Join(dir, databaseFile)
	must(t, os.WriteFile(own, []byte("accounts"), 0o600))

	if err := m.link(dir); err == nil || !strings.Contains(err.Error(), "litefs import -name data.db "+own) {
		t.Errorf("got %v", err)
	}
	if content, _ := os.ReadFile(own); string(content) != "accounts" {
		t.Errorf("the database now holds %q", content)
	}

	must(t, os.Remove(own))
	must(t, m.link(dir))
	must(t, m.link(dir))
	if err := mount(t.TempDir()).link(dir); err == nil {
		t.Error("a link to another mount was accepted")
	}
}

func TestAVoucherFitsOnlyItsRequestAndNotForLong(t *testing.T) {
	t.Parallel()
	n := &Node{opts: Options{Key: keys.Key{1}}}
	vouched := func(change func(r *http.Request)) bool {
		r := httptest.NewRequest(http.MethodPost, "/api/login?a=1", nil)
		r.Header.Set("Authorization", "Bearer one")
		n.Vouch(r, "203.0.113.7")
		change(r)
		ip, ok := n.Vouched(r)
		return ok && ip != ""
	}
	dated := func(d time.Duration) func(*http.Request) {
		return func(r *http.Request) {
			r.Header.Set(Header, n.sign(strconv.FormatInt(time.Now().Add(d).UnixNano(), 10), "203.0.113.7", aboutRequest(r)))
		}
	}

	if !vouched(func(*http.Request) {}) || !vouched(dated(10*time.Second)) {
		t.Fatal("a true voucher was refused")
	}
	for name, change := range map[string]func(*http.Request){
		"another address": func(r *http.Request) { r.Header.Set(Header, r.Header.Get(Header)+"7") },
		"another method":  func(r *http.Request) { r.Method = http.MethodPut },
		"another path":    func(r *http.Request) { r.URL.Path = "/api/register" },
		"another query":   func(r *http.Request) { r.URL.RawQuery = "a=2" },
		"another token":   func(r *http.Request) { r.Header.Set("Authorization", "Bearer two") },
		"another secret":  func(r *http.Request) { (&Node{}).Vouch(r, "203.0.113.7") },
		"no voucher":      func(r *http.Request) { r.Header.Del(Header) },
		"a minute's age":  dated(-time.Minute),
		"a later date":    dated(time.Hour),
	} {
		if vouched(change) {
			t.Errorf("it holds with %s", name)
		}
	}
}

func TestOnlyAReplicaOfThisHistoryAndReleaseGetsALease(t *testing.T) {
	t.Parallel()
	n := &Node{mount: mount(t.TempDir()), release: "this"}
	must(t, os.WriteFile(n.mount.path(databaseFile+"-pos"), []byte("000000000000000a/8000000000000001\n"), 0o600))
	for name, c := range map[string]struct {
		report report
		fits   bool
	}{
		"behind":             {report{Release: "this", Position: position{Commits: 9}}, true},
		"ahead":              {report{Release: "this", Position: position{Commits: 11}}, false},
		"of another release": {report{Release: "that", Position: position{Commits: 9}}, false},
	} {
		n.leases.begin()
		c.report.Asks = true
		g, err := n.answer(t.Context(), c.report)
		must(t, err)
		if g.Fits != c.fits || (len(n.leases.byNode) == 1) != c.fits {
			t.Errorf("a replica that is %s: fits is %t, with %d leases", name, g.Fits, len(n.leases.byNode))
		}
	}
	if (position{10, 2}).includes(position{10, 1}) {
		t.Error("two histories of one length count as one")
	}
}

package e2e_test

import (
	"bufio"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const sharedServiceToken = "the-token-of-our-other-services"

// snippet is the manual's block in a language.
func snippet(t *testing.T, language string) string {
	t.Helper()
	_, rest, found := strings.Cut(readDoc(t, "docs/guides/services.md"), "```"+language+"\n")
	code, _, _ := strings.Cut(rest, "```")
	doors.Equal(t, "the page has "+language, found, true)
	return code
}

// signing is the real program, with ES256 on.
type signing struct {
	*testkit.Process
	t   *testing.T
	dir string
}

func serveES256(t *testing.T) signing {
	t.Helper()
	dir, address := t.TempDir(), testkit.FreeAddress(t)
	settings := []string{"JWT_ALG=ES256", "PUBLIC_URL=http://" + address, "SERVICE_TOKEN=" + sharedServiceToken, "BCRYPT_COST=4"}
	return signing{testkit.Start(t, testkit.Command(t, testkit.Binary(t), dir, settings, "serve", "--http", address), address), t, dir}
}

func (s signing) signUp(phone string) testkit.Account {
	s.Post("/api/auth/register", testkit.Body{"phone": phone, "password": testkit.Password}, testkit.AsClient).Expect(http.StatusOK)
	reply := s.Post("/api/auth/verify", testkit.Body{"phone": phone, "code": s.Code(phone)}, testkit.AsClient)
	return testkit.Account{ID: reply.Text("data.id"), Token: reply.Text("data.token")}
}

// rotate runs the command as an operator would, without the server's settings.
func (s signing) rotate(flags ...string) {
	out, err := testkit.Command(s.t, testkit.Binary(s.t), s.dir, nil, append([]string{"keys", "rotate"}, flags...)...).CombinedOutput()
	if err != nil || !strings.Contains(string(out), "A new key signs JWTs") {
		s.t.Fatalf("%v: %s", err, out)
	}
}

// backend is a program in testdata/services, which answers each token with a status and a page.
type backend struct {
	runtime, program  string
	language, snippet string
	needs             string
	probe             []string
}

func (b backend) start(t *testing.T, url string) (open func(token string) string) {
	t.Helper()
	dir, code := t.TempDir(), snippet(t, b.language)
	switch b.language {
	case "php":
		code = "<?php\n" + code
	case "js":
		testkit.Must(t, os.Symlink(testkit.NodeModules(t), filepath.Join(dir, "node_modules")))
	}
	testkit.Must(t, errors.Join(os.CopyFS(dir, os.DirFS("testdata/services")), os.WriteFile(filepath.Join(dir, b.snippet), []byte(code), 0o600)))

	cmd := exec.CommandContext(t.Context(), b.runtime, b.program)
	cmd.Dir, cmd.Stderr = dir, t.Output()
	cmd.Env = append(os.Environ(), "MIFTAH_PUBLIC_URL="+url, "MIFTAH_SERVICE_TOKEN="+sharedServiceToken, "no_proxy=127.0.0.1")
	in, noIn := cmd.StdinPipe()
	out, noOut := cmd.StdoutPipe()
	testkit.Must(t, errors.Join(noIn, noOut, cmd.Start()))
	t.Cleanup(func() { _ = cmd.Wait() }) // the test's context has killed it
	lines := bufio.NewScanner(out)
	return func(token string) string {
		_, err := fmt.Fprintln(in, token)
		testkit.Must(t, err)
		lines.Scan()
		return strings.TrimSpace(lines.Text())
	}
}

func TestTheManualsBackendsKnowTheCallerAcrossARotation(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	for name, b := range map[string]backend{
		"Node":    {"node", "node.mjs", "js", "snippet.mjs", "Node.js", []string{"--version"}},
		"Django":  {"/usr/bin/python3", "django_site.py", "python", "snippet.py", "Debian's Django and PyJWT", []string{"-c", "import cryptography, django, jwt"}},
		"Laravel": {"php", "laravel.php", "php", "snippet.php", "Debian's Laravel and Guzzle", []string{"-r", "require 'Illuminate/autoload.php'; require 'GuzzleHttp/autoload.php';"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if exec.Command(b.runtime, b.probe...).Run() != nil {
				testkit.Missing(t, b.needs)
			}
			s := serveES256(t)
			open, old := b.start(t, s.URL), s.signUp("+963944000001")
			doors.Equal(t, "a token", open(old.Token), "200 "+old.ID)

			s.rotate()
			fresh := s.signUp("+963944000002")
			header := func(a testkit.Account) string { return strings.Split(a.Token, ".")[0] }
			doors.Equal(t, "the running server has a new key", header(fresh) != header(old), true)
			doors.Equal(t, "after a rotation", []string{open(old.Token), open(fresh.Token)}, []string{"200 " + old.ID, "200 " + fresh.ID})
			forged := header(old) + strings.TrimPrefix(fresh.Token, header(fresh))
			doors.Equal(t, "bad tokens", []string{open(""), open("junk"), open(forged)}, []string{"401", "401", "401"})

			s.rotate("--revoke")
			open, last := b.start(t, s.URL), s.signUp("+963944000003")
			doors.Equal(t, "after a revocation", []string{open(old.Token), open(fresh.Token), open(last.Token)}, []string{"401", "401", "200 " + last.ID})
		})
	}
}

// startNginx serves a server block's content. It is handed its socket, so that there is no start to wait for.
func startNginx(t *testing.T, block string) *testkit.Client {
	t.Helper()
	listener, err := net.ListenTCP("tcp4", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	testkit.Must(t, err)
	socket, err := listener.File()
	dir, address := t.TempDir(), listener.Addr().String()
	conf := fmt.Sprintf(`daemon off; pid nginx.pid; error_log stderr; events {}
		http { access_log off; client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp; uwsgi_temp_path temp; scgi_temp_path temp;
		server { listen %s; %s } }`, address, block)
	testkit.Must(t, errors.Join(err, os.WriteFile(filepath.Join(dir, "nginx.conf"), []byte(conf), 0o600)))

	cmd := exec.Command("/usr/sbin/nginx", "-p", dir, "-c", "nginx.conf")
	cmd.Env, cmd.ExtraFiles, cmd.Stderr = []string{"NGINX=3;"}, []*os.File{socket}, t.Output()
	testkit.Must(t, errors.Join(cmd.Start(), socket.Close(), listener.Close()))
	t.Cleanup(func() { testkit.Must(t, errors.Join(cmd.Process.Signal(os.Interrupt), cmd.Wait())) })
	return testkit.NewClient(t, "http://"+address)
}

func TestNginxGuardsAPageWithTheManualsBlock(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	if _, err := os.Stat("/usr/sbin/nginx"); err != nil {
		testkit.Missing(t, "Debian's nginx")
	}
	page := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = fmt.Fprint(w, r.Header["X-User-Id"], r.Header["X-User-Number"], r.Header["X-User-Role"])
	}))
	t.Cleanup(page.Close)
	s := serveES256(t)
	block := strings.NewReplacer("http://127.0.0.1:8090", s.URL, "http://127.0.0.1:8000", page.URL).Replace(snippet(t, "nginx"))
	site, admins := startNginx(t, block), startNginx(t, strings.Replace(block, "/check", "/check?role=admin", 1))

	a, boast := s.signUp("+963944000001"), testkit.Header{Name: "X-User-Role", Value: "admin"}
	for range 70 { // past the limit on requests
		site.Get("/", boast).Expect(http.StatusUnauthorized)
		doors.Equal(t, "the page", site.Post("/orders?a=%zz", `{"a": 1}`, a.Auth(), boast).Expect(http.StatusOK).Body, "["+a.ID+"] [1] [user]")
	}
	admins.Get("/?role=user", a.Auth(), boast).Expect(http.StatusForbidden)
	s.Post("/api/logout", nil, a.Auth()).Expect(http.StatusOK)
	site.Get("/", a.Auth()).Expect(http.StatusUnauthorized)
}

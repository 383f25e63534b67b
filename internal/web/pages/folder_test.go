package pages_test

import (
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// These tests change the working directory, so they cannot run in parallel.

func TestPagesWorkFromTheCheckout(t *testing.T) {
	t.Chdir(testkit.Root())
	k := testkit.New(t)
	wantPages(t, k)
	if script(k) == "/assets/js/main.js" {
		t.Error("the checkout is not served as the bundle")
	}
}

func TestAnEditedCopyOfOurPagesNeedsNoBuild(t *testing.T) {
	ours := source()
	t.Chdir(t.TempDir())
	testkit.Must(t, os.CopyFS("pb_public", ours))
	b := newTab(t, "en")
	b.open("/delete-account")
	b.at("deleteTitle")

	testkit.Must(t, os.WriteFile("pb_public/assets/css/lists.css", []byte("h1 { color: rgb(1, 2, 3) }"), 0o600))
	wantPages(t, b.Kit)
	b.signIn("/#security")
	b.at("security")
	b.until(`getComputedStyle($("h1")).color === "rgb(1, 2, 3)"`)
}

func TestAFolderOnDiskReplacesThePages(t *testing.T) {
	t.Chdir(t.TempDir())
	write := func(name, content string) {
		path := filepath.Join("pb_public", name)
		testkit.Must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		testkit.Must(t, os.WriteFile(path, []byte(content), 0o600))
	}
	for _, name := range []string{
		"index.html", "app.css", "help/index.html", "delete-account.html", ".well-known/assetlinks.json",
		".env", ".git/config", "main.go", "help/OLD.GO", "api/nothing", "../outside.txt",
	} {
		write(name, name)
	}
	k := testkit.New(t, testkit.Env("APIS=v1")) // an operator's pages may use any API

	for path, name := range map[string]string{
		"/": "index.html", "/app.css": "app.css", "/help/": "help/index.html",
		"/delete-account": "delete-account.html", "/.well-known/assetlinks.json": ".well-known/assetlinks.json",
	} {
		if r := k.Get(path).Expect(http.StatusOK); r.Body != name || r.Header.Get("Content-Security-Policy") != "" {
			t.Errorf("%s gives %q with %v", path, r.Body, r.Header)
		}
	}
	wantRedirect(t, k, "/help", "./help/")
	wantMissing(k, "/assets/js/main.js", "/.env", "/.git/config", "/main.go", "/main.go/", "/help/OLD.GO",
		"/api/nothing", "/%2e%2e/outside.txt", "/app.css/", "/nothing", "/.well-known/change-password")

	before := k.Get("/app.css")
	k.Get("/app.css", ifChanged(before)).Expect(http.StatusNotModified)
	write("app.css", "body { color: teal }")
	k.Get("/app.css", ifChanged(before)).Expect(http.StatusOK)

	k.Restart(testkit.Env("PAGES=off"))
	wantMissing(k, "/")
}

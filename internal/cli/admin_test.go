package cli_test

import (
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestAdminCreateOnTheRealProgram(t *testing.T) {
	testkit.SkipIfShort(t)
	t.Parallel()
	dir, settings := filepath.Join(t.TempDir(), "fresh"), []string{"BCRYPT_COST=4", "REJECT_COMMON_PASSWORDS=on"}
	create := func(email, input string) (string, error) {
		cmd := testkit.Command(t, testkit.Binary(t), dir, settings, "admin", "create", email)
		cmd.Stdin = strings.NewReader(input)
		out, err := cmd.CombinedOutput()
		return string(out), err
	}
	creates := func(email, input, want string) {
		t.Helper()
		out, err := create(email, input)
		doors.Equal(t, "output", out, want)
		testkit.Must(t, err)
	}

	creates("First@Example.com", "first password\n", "Created the super admin first@example.com with id 1.\n")
	server := testkit.Serve(t, dir, settings...)
	creates("second@example.com", "\uFEFF كلمة مرور \r\nanother line\n", "Created the super admin second@example.com with id 2.\n")
	creates("third@example.com", "no line end", "Created the super admin third@example.com with id 3.\n")

	for _, c := range []struct{ email, input, want string }{
		{"FIRST@example.com", "another password\n", "there is already an admin with the email first@example.com"},
		{"first", "another password\n", `"first" is not an email address`},
		{"new@example.com", "", "the password must be 8 to 1024 characters, and has 0"},
		{"new@example.com", "1234567\n", "the password must be 8 to 1024 characters, and has 7"},
		{"new@example.com", "password\n", "the password is too common"},
		{"new@example.com", "not UTF-8 \xff\n", "the password must be UTF-8 text"},
	} {
		if out, err := create(c.email, c.input); err == nil || !strings.Contains(out, c.want) {
			t.Errorf("%s with %q: %v, %s; want a failure with %q", c.email, c.input, err, out, c.want)
		}
	}

	out, err := testkit.Command(t, testkit.Binary(t), dir, settings, "admin", "crate", "new@example.com").CombinedOutput()
	if err == nil || !strings.Contains(string(out), `unknown command "crate"`) {
		t.Errorf("a mistyped subcommand: %v, %s", err, out)
	}

	for email, password := range map[string]string{
		"first@example.com": "first password", "second@example.com": " كلمة مرور ", "third@example.com": "no line end",
	} {
		in := server.Post("/api/v1/auth/login", testkit.Body{"username": email, "password": password}).Expect(http.StatusOK)
		list := server.Get("/api/v1/users", testkit.Bearer(in.Text("data.access_token"))).Expect(http.StatusOK)
		doors.Equal(t, "super admins", strings.Count(list.Body, `"is_super":true`), 3)
	}
}

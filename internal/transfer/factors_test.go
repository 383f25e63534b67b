package transfer_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

func TestAnImportNeverSwitchesTwoStepOnAndSaysWhatStaysBehind(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	const file = "email,two_step,custom_two_step,google2fa_secret,strong\na@example.org,1,1,JBSWY3DP,1\n"
	s.users(file, "--map", "strong=two_step").fails(`there is no field "two_step"`)
	s.users(file).says("Second factors stay behind (two_step, custom_two_step, google2fa_secret), so two-step is off until each person switches it on here.")
	s.expect(1, "users WHERE NOT two_step")

	testkit.Must(t, store.Exec(s.Server, "UPDATE users SET two_step = TRUE"))
	export := s.run("export", "users", "--with-hashes").says().reports("Exported users: 1.",
		"Second factors are left out, so two-step would be off after an import. Accounts that have it on: 1.")
	equal(t, strings.Contains(export.out, "two_step"), false)
}

func TestAnImportedSessionIsNeverFresh(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.users(twoUsers).says()
	now := "," + s.Now().UTC().Format(time.DateTime)
	file := "id,tokenable_id,token,created_at,last_used_at,_proved_at,_factors,method\n1,1," + sha("secret1") + now + now + now + ",pwd,password\n"
	s.tokens(file, "--map", "last_used_at=_proved_at").fails(`there is no field "_proved_at"`)
	s.tokens(file).says("Imported 1 token.")
	s.expect(1, "sessions WHERE _proved_at = '' AND _factors = '' AND method = 'import'")
	s.Post("/api/account/totp", nil, testkit.Bearer(bearer(1))).Refused(http.StatusForbidden, "reauth_required")
}

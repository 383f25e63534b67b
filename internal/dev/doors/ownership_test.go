package doors_test

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/claim"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/transfer"
)

// contested is one cell's server: an identifier, the account that has it, and what someone does to get it.
type contested struct {
	*testkit.Kit
	t      *testing.T
	id     user.Identifier
	holder string
	issuer *testkit.Issuer
}

var (
	stateNames = []string{"Free", "On a pending sign-up", "Claimed, nothing proven", "Claimed, beside a proof", "Proven", "Only Telegram vouches"}
	actNames   = []string{"Sign-up without proof", "Sign-up with a code", "Code sign-in", "OAuth2", "Reset", "Change from a profile", "An admin's edit", "Import", "Telegram's word for a phone"}
)

func (c *contested) hold(state claim.State) {
	if state == claim.Free {
		return
	}
	holder := user.User{Phone: "+963933000001", Email: "holder@example.org", Username: "holder"}
	holder.Set(c.id, holder.Created)
	c.holder = c.Create(holder).ID
	other := map[user.Field]string{user.FieldPhone: "email", user.FieldEmail: "phone"}[c.id.Field]
	switch state {
	case claim.SignedUp:
		testkit.Must(c.t, c.SQL("UPDATE users SET status = 'pending'; DELETE FROM sessions"))
	case claim.ClaimedBeside:
		c.Edit(c.holder, testkit.Body{other + "_verified_at": c.Now()})
	case claim.Vouched:
		c.Edit(c.holder, testkit.Body{"phone_verified_at": c.Now(), "_vouched_at": c.Now()})
	case claim.Proven:
		c.Edit(c.holder, testkit.Body{string(c.id.Field) + "_verified_at": c.Now()})
	}
}

func (c *contested) mobile(path string, body testkit.Body) *testkit.Reply {
	body[string(c.id.Field)] = c.id.Value
	return c.Post(path, body, testkit.AsClient)
}

// do goes through an act's real door, and reports whether it was let through.
func (c *contested) do(act claim.Act) bool {
	const password = "the-newcomers-1"
	ok := func(r *testkit.Reply) bool {
		if r.Status >= http.StatusBadRequest {
			r.Refused(http.StatusUnprocessableEntity, "already_taken")
		}
		return r.Status < http.StatusBadRequest
	}
	isPhone := c.id.Field == user.FieldPhone
	switch act {
	case claim.SignUp:
		key := map[bool]string{true: "phone_number", false: "email"}[isPhone]
		return ok(c.Post("/api/register", testkit.Body{key: c.id.Value, "password": password, "password_confirmation": password}))
	case claim.SignUpWithCode:
		return ok(c.mobile("/api/auth/register", testkit.Body{"password": password})) &&
			ok(c.mobile("/api/auth/verify", testkit.Body{"code": c.Code(c.id.Value)}))
	case claim.CodeSignIn:
		return ok(c.mobile("/api/auth/code/send", testkit.Body{})) && ok(c.mobile("/api/auth/code/verify", testkit.Body{"code": c.Code(c.id.Value)}))
	case claim.OAuth2:
		return ok(c.OAuth2().SignIn("oidc", testkit.Vouched("subject", c.id.Value)))
	case claim.Vouch:
		reply := c.Post("/api/auth/id-token", c.issuer.Body("telegram", c.Now(), testkit.Body{"phone_number": c.id.Value[1:], "phone_number_verified": true}))
		return reply.Value("errors.phone") == nil && ok(reply)
	case claim.Reset:
		c.mobile("/api/password/forget", testkit.Body{}).Expect(http.StatusOK)
		return c.Count("outbox WHERE kind = 'reset'") == 0 ||
			ok(c.mobile("/api/password/reset", testkit.Body{"code": c.Code(c.id.Value), "password": password}))
	case claim.ProfileChange:
		as, body := c.Create(user.User{Username: "newcomer"}).Auth(), testkit.Body{"auth_type": c.id.Field, "auth": c.id.Value}
		if !ok(c.Post("/api/profile/send/otp", body, as)) {
			return false
		}
		body["code"] = c.Code(c.id.Value)
		return ok(c.Post("/api/profile/update/auth", body, as))
	case claim.AdminEdit:
		admin, target := c.Create(user.User{Email: "boss@example.com", Role: user.RoleAdmin}), c.Create(user.User{Username: "newcomer"})
		key := map[bool]string{true: "whatsapp", false: "email"}[isPhone]
		return ok(c.Put(fmt.Sprint("/api/v1/users/", c.User(target.ID).Number), testkit.Body{key: c.id.Value}, admin.Auth()))
	default:
		path := filepath.Join(c.t.TempDir(), "users.csv")
		testkit.Must(c.t, os.WriteFile(path, fmt.Appendf(nil, "id,name,%s\n500,Newcomer,%s\n", c.id.Field, c.id.Value), 0o600))
		options := transfer.Options{Path: path, Summary: io.Discard, Problems: io.Discard}
		return transfer.ImportUsers(c.t.Context(), c.Server.Transfer(), transfer.UserOptions{Options: options}) == nil
	}
}

// outcome says what has happened from what is stored, and not from the table.
func (c *contested) outcome(act claim.Act) claim.Outcome {
	before := c.User(c.holder)
	if !c.do(act) {
		if after := c.User(c.holder); after == nil || *after != *before {
			return "refused, but changed the holder"
		}
		return claim.Refused
	}
	after := c.User(c.holder)
	newcomers := c.Count("users WHERE "+string(c.id.Field)+" = ? AND id != ? AND status = 'active'", c.id.Value, c.holder)
	signedIn := c.Count("audit_events WHERE user = ? AND (action = 'password_reset' OR action = 'sign_in' AND api != '')", c.holder) > 0
	switch {
	case newcomers == 1 && (before == nil || after != nil && *after == *before):
		return claim.Gets
	case newcomers == 1 && after == nil:
		return claim.Replaces
	case newcomers == 1 && after.Value(c.id.Field) == "" && after.PasswordHash == before.PasswordHash:
		return claim.Wins
	case newcomers == 0 && signedIn && before.Proven(c.id.Field):
		return claim.Opens
	case newcomers == 0 && signedIn && after.Proven(c.id.Field) && after.PasswordHash != before.PasswordHash && c.Count("sessions WHERE api = ''") == 0:
		return claim.TakesOver
	case newcomers == 0 && (before == nil || *after == *before):
		return claim.Nothing
	}
	return claim.Outcome(fmt.Sprintf("%d newcomers, and the holder is %+v", newcomers, after))
}

func walkOwnership(t *testing.T, settings []string, want func(claim.State, claim.Act) claim.Outcome) {
	issuer := testkit.NewIssuer(t)
	for state := range claim.State(len(stateNames)) {
		for act := range claim.Act(len(actNames)) {
			for _, id := range []user.Identifier{user.Phone("+963944567890"), user.Email("lina@example.org")} {
				isPhone := id.Field == user.FieldPhone
				if isPhone && act == claim.OAuth2 || !isPhone && (act == claim.CodeSignIn || act == claim.SignUpWithCode || act == claim.Vouch || state == claim.Vouched) || want(state, act) == "" {
					continue // no door
				}
				t.Run(fmt.Sprint(stateNames[state], "/", actNames[act], "/", id.Field), func(t *testing.T) {
					t.Parallel()
					c := &contested{Kit: testkit.New(t, testkit.Env(settings...), testkit.Env(issuer.Settings()...)), t: t, id: id, issuer: issuer}
					c.hold(state)
					if got := c.outcome(act); got != want(state, act) {
						t.Errorf("got %q, want %q", got, want(state, act))
					}
				})
			}
		}
	}
}

func TestEveryCellOfTheOwnershipTable(t *testing.T) {
	t.Parallel()
	walkOwnership(t, nil, claim.Of)
}

func TestWithoutTrustAProofNeverOpensAClaim(t *testing.T) {
	t.Parallel()
	walkOwnership(t, []string{"TRUST_CLAIMS=off"}, func(state claim.State, act claim.Act) claim.Outcome {
		if state == claim.Claimed || state == claim.Vouched || claim.Of(state, act) == claim.TakesOver {
			return claim.Of(claim.ClaimedBeside, act)
		}
		return ""
	})
}

func TestTheManualShowsTheOwnershipTable(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile(filepath.Join(testkit.Root(), "docs", "security.md"))
	testkit.Must(t, err)
	table := "| | " + strings.Join(stateNames, " | ") + " |\n|---|---|---|---|---|---|---|\n"
	for act, name := range actNames {
		table += "| " + name
		for state := range stateNames {
			table += " | " + string(claim.Of(claim.State(state), claim.Act(act)))
		}
		table += " |\n"
	}
	if !strings.Contains(string(page), table) {
		t.Errorf("docs/security.md lacks:\n%s", table)
	}
}

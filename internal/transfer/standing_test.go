package transfer_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestEveryUsualColumnBarsItsPeople(t *testing.T) {
	t.Parallel()
	const file = `email,is_banned,banned_until,isBlocked,suspended_at,is_deleted,Disabled,enabled,ban_reason
open@example.org,0,,0,,0,false,1,
lapsed@example.org,1,2001-01-01,0,,0,false,1,
blocked@example.org,0,2001-01-01,1,,0,false,1,spam
suspended@example.org,0,,0,2020-05-01 09:00:00,0,false,1,
deleted@example.org,0,,0,,1,false,1,
disabled@example.org,0,,0,,0,true,1,
off@example.org,0,,0,,0,false,0,
`
	s := newSite(t)
	s.users(file, "--map", "ban_reason=-").says("Imported 7 users.",
		"These columns bar accounts too: isBlocked (banned), suspended_at (banned), is_deleted (deleted), Disabled (disabled), enabled (disabled).")
	for i, want := range []string{"<nil>", "<nil>", "account_banned", "account_banned", "unauthenticated", "account_disabled", "account_disabled"} {
		equal(t, fmt.Sprint(s.account(int64(i+1)).Gate(s.Now())), want)
	}
	s.Advance(1e9)
	s.users(file).says("Imported 0 users.")
	s.users("email,blocked\nx@example.org,maybe\n").fails("1 invalid row").reports(`line 2, column blocked: "maybe" is neither true nor false; write 1 or 0`)
}

func TestAColumnThatMayBarPeopleStopsTheImportUntilItIsSettled(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	for column, value := range map[string]string{
		"frozen_by_support": "1", "lockedUntil": "2099-01-01", "userBan": "yes", "can_login": "0", "approved_at": "",
		"member_state": "3", "kyc_status": "suspended", "claims": `"{""banned"": true}"`, "تم الحظر": "نعم",
		"account_non_locked": "0", "accountNonExpired": "false", "not_banned": "0", "is_unblocked": "0", "is_valid": "0",
		"del_flag": "1", "isDel": "1", "spam": "1", "discarded_at": "2024-01-01", "is_expired": "1",
	} {
		s.users("email,"+column+"\na@example.org,"+value+"\n", "--skip-invalid").fails(fmt.Sprintf("the column %q looks as if it bars people (line 2", column))
	}
	s.expect(0, "users")

	s.users("email,bank,iban,banner,state,marital_status,two_factor_enabled,last_active_at,blocked_users,frozen\n" +
		"a@example.org,1,SY1,x.png,Homs,single,0,,[],0\n").says("Imported 1 user.")
	s.users("email,frozen\nb@example.org,1\n", "--map", "frozen=-").says()
	s.users("email,frozen,locked\nc@example.org,1,0\nd@example.org,0,1\n", "--map", "frozen=is_disabled,locked=is_disabled").says()
	s.expect(2, "users WHERE status = 'active' AND NOT is_banned AND number IN (1, 2)")
	s.expect(2, "users WHERE status = 'disabled' AND number IN (3, 4)")
}

func TestTheRemedyForABarringColumnKeepsItsSense(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	const file = `email,is_active,account_non_locked,account_non_expired,suspended_until,unbanned_at,model,delivery_area
open@example.org,1,1,1,,2024-01-01,x,x
locked@example.org,1,0,1,,,x,x
expired@example.org,1,1,0,,,x,x
lapsed@example.org,1,1,1,2001-01-01,,x,x
suspended@example.org,1,1,1,2099-01-01,,x,x
`
	remedies, stopped := []string{"account_non_locked=is_enabled", "account_non_expired=is_enabled", "suspended_until=banned_until"}, s.users(file)
	for _, remedy := range remedies {
		stopped.fails(fmt.Sprintf("read it with --map %q", remedy))
	}
	s.users(file, "--map", strings.Join(remedies, ",")).says("Imported 5 users.")
	for i, want := range []string{"<nil>", "account_disabled", "account_disabled", "<nil>", "account_banned"} {
		equal(t, fmt.Sprint(s.account(int64(i+1)).Gate(s.Now())), want)
	}
}

func TestOtherWordsForAStatusAndForProofAreRead(t *testing.T) {
	t.Parallel()
	const file = "email,status,email_verified\na@example.org,Enabled,true\nb@example.org,blocked,false\nc@example.org,unverified,0\nd@example.org,-1,1\ne@example.org,1,\n"
	s := newSite(t)
	s.users(file, "--status", "1=active").fails("1 invalid row").reports(
		`line 5, column status: the status "-1" is not known; say what it is with --status "-1=active", or =inactive, =pending, =disabled, =banned or =deleted`)
	s.users(file, "--status", "1=fine").fails(`not "fine"`)
	s.users(file, "--status", "1=active,-1=deleted").says()
	s.expect(5, `users WHERE (number, status, is_banned, deleted_at != '', verified) IN
		(VALUES (1, 'active', 0, 0, 1), (2, 'active', 1, 0, 0), (3, 'pending', 0, 0, 0), (4, 'active', 0, 1, 1), (5, 'active', 0, 0, 0))`)
	s.expect(1, "_imported_users WHERE number = 3")
}

func TestADevelopersFieldKeepsItsNameAndOurOwnAreNeverSet(t *testing.T) {
	t.Parallel()
	withFields := func() site {
		s := newSite(t)
		users, err := s.Server.FindCollectionByNameOrId(user.Collection)
		testkit.Must(t, err)
		users.Fields.Add(&core.BoolField{Name: "blocked"}, &core.BoolField{Name: "_later", Hidden: true}, &core.BoolField{Name: "two_step"})
		testkit.Must(t, s.Server.Save(users))
		return s
	}
	s := withFields()
	s.users("email,blocked,_later,two_step,_was_active,_email_key\na@example.org,1,1,1,1,x\n").says("Ignored columns: _later, two_step, _was_active, _email_key.")
	s.expect(1, "users WHERE blocked AND is_banned AND NOT _later AND NOT two_step AND _email_key = ''")

	s.Edit(s.account(1).ID, testkit.Body{"is_banned": false})
	moved := withFields()
	moved.users(s.run("export", "users").says().out).says()
	moved.expect(1, "users WHERE blocked AND NOT is_banned")
}

package transfer_test

import (
	"context"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/transfer"
)

func TestASecondRunAddsAndOverwritesNothing(t *testing.T) {
	t.Parallel()
	const file = `id,uuid,email,password,deleted_at
1,0f8fad5b-d9cb-469f-a165-70867728950a,moved@example.org,HASH,
2,0f8fad5b-d9cb-469f-a165-70867728950b,deleted@example.org,HASH,
3,0f8fad5b-d9cb-469f-a165-70867728950c,purged@example.org,HASH,
4,0f8fad5b-d9cb-469f-a165-70867728950d,moved@example.org,HASH,2020-01-01
5,0f8fad5b-d9cb-469f-a165-70867728950e,moved@example.org,HASH,2021-01-01
`
	for name, flags := range map[string][]string{"ids": {"--map", "uuid=-"}, "UUIDs": {"--map", "id=-"}, "both": nil, "neither": {"--map", "id=-,uuid=-"}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSite(t)
			s.users(file, flags...).says("Imported 5 users.")
			s.Edit(s.account(1).ID, testkit.Body{"email": "elsewhere@example.org", "password": testkit.Password})
			s.Edit(s.account(2).ID, testkit.Body{"deleted_at": s.Now()})
			purged, err := s.Server.FindRecordById(user.Collection, s.account(3).ID)
			testkit.Must(t, err)
			testkit.Must(t, s.Server.Delete(purged))
			before := s.run("export", "users", "--with-hashes").says().out

			s.users(file, flags...).says("Imported 0 users.", "Already imported, and left alone: 5.").reports()
			equal(t, s.run("export", "users", "--with-hashes").says().out, before)
			s.expect(1, "audit_events WHERE action = 'imported'")

			s.users(file+"6,,late@example.org,HASH,\n", flags...).says("Imported 1 user.")
			equal(t, s.account(6).Email, "late@example.org")
		})
	}
}

func TestWhatAnotherAccountHoldsIsAProblem(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	native := s.Create(user.User{Email: "first@example.org", Phone: "+963944567890", Username: "First"})
	s.users("id,email,password\n2,second@example.org,HASH\n").says()

	s.users(`id,uuid,email,phone,username,password,role
1,,first@example.org,,,HASH,user
2,,someone@example.org,,,HASH,user
3,`+native.ID+`,third@example.org,,,HASH,user
4,,,0944567890,,HASH,user
5,,,,FIRST,HASH,admin
6,,first@example.org,0944567890,,HASH,admin
`, "--skip-invalid").says("Imported 1 user.").reports(
		"line 2, column id: the id 1 belongs to a different account",
		"line 2, column email: first@example.org is already the email of the account with id 1",
		"line 3, column id: the id 2 belongs to a different account",
		"line 4, column uuid: the UUID belongs to a different account, whose id is 1",
		"line 5, column phone: +963944567890 is already the phone of the account with id 1",
		"line 6, column username: FIRST is already the username of the account with id 1")
}

func TestRowsWithoutIDsAreNumberedAfterThoseWithThem(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.users("id,email\n,a@example.org\n40,b@example.org\n,c@example.org\n").says()
	equal(t, s.account(41).Email+s.account(42).Email, "a@example.orgc@example.org")
	equal(t, s.register("d@example.org"), "43")
}

func TestASignUpDuringTheImportKeepsItsEmailAndTakesNoOldID(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	var (
		log     strings.Builder
		reading sync.Once
	)
	err := transfer.ImportUsers(context.Background(), s.Server.Transfer(), transfer.UserOptions{Options: transfer.Options{
		Path: save(t, "id,email\n1,a@example.org\n2,b@example.org\n3,c@example.org\n"), Summary: io.Discard, Problems: &log,
		Progress: func(step string, done, total int64) {
			switch {
			case step == "Reading":
				reading.Do(func() { equal(t, s.register("early@example.org"), "4") })
			case step == "Checking" && done == total:
				equal(t, s.register("b@example.org"), "5")
			}
		},
	}})
	outcome{t: t, log: log.String(), err: err}.fails("1 row could not be imported").
		reports("line 3, column email: b@example.org is already the email of the account with id 5")
	s.expect(4, "users WHERE number IN (1, 3, 4, 5)")
}

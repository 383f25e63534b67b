package transfer_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const (
	twoUsers     = "id,email,password,deleted_at\n1,a@example.org,HASH,\n2,b@example.org,HASH,\n3,c@example.org,HASH,2024-01-01\n"
	tokensHeader = "id,tokenable_type,tokenable_id,name,token,abilities,last_used_at,expires_at,created_at\n"
)

// token is a row of personal_access_tokens, whose secret is "secret" and its id.
func token(id, owner int, name, expires string) string {
	return fmt.Sprintf(`%d,App\Models\User,%d,%s,%s,"[""*""]",2020-01-01 00:00:00,%s,2019-01-01 00:00:00`+"\n",
		id, owner, name, sha(fmt.Sprint("secret", id)), expires)
}

func bearer(id int) string { return fmt.Sprintf("%d|secret%[1]d", id) }

func TestOldTokensStaySignedInUntilLogoutAndDoNotComeBack(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	file := tokensHeader + token(11, 1, "app", "") + token(12, 1, "app", "") + token(40, 2, "app", "")
	s.tokens(file).fails(`run "import users" first`)
	s.users(twoUsers).says()
	s.tokens(file, "--api", "mobile").fails("basic, syrian or v1")
	s.tokens(file, "--dry-run").says("Dry run: 3 tokens would be imported. Nothing was written.")
	s.status(bearer(11)).Expect(401)

	s.tokens(file).says("Imported 3 tokens.")
	equal(t, s.status(bearer(11)).Expect(200).Text("data.user.id"), "1")
	equal(t, s.status("secret40").Expect(200).Text("data.user.id"), "2")
	s.status("12|secret11").Expect(401)
	next := s.Post("/api/login", testkit.Body{"email": "b@example.org", "password": oldPassword}).Expect(201).Text("token")
	equal(t, next[:3], "41|")

	s.Post("/api/logout", nil, testkit.Bearer(bearer(11))).Is(200, `{"message": "Tokens Revoked"}`)
	s.tokens(file).says("Imported 0 tokens.", "Already imported, and left alone: 3.")
	s.status(bearer(11)).Expect(401)
	s.status(bearer(12)).Expect(401)
	s.status(bearer(40)).Expect(200)
}

func TestTokensKeepTheirExpiryAndTheirClocksStartAtImport(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.users(twoUsers).says()
	s.tokens(tokensHeader+token(1, 1, "app", s.Now().Add(time.Hour).Format(time.DateTime))+token(2, 1, "app", "")+token(3, 1, "app", "")+
		token(4, 1, "app", ""), "--api", "syrian").says()
	s.Post("/api/logout", nil, testkit.Bearer(bearer(4))).Expect(200) // this session only
	s.status(bearer(1)).Expect(200)

	s.Advance(time.Hour)
	s.status(bearer(1)).Expect(401)
	s.Advance(89 * 24 * time.Hour)
	s.status(bearer(2)).Expect(200)
	s.Advance(24 * time.Hour)
	s.status(bearer(3)).Expect(401)
}

func TestTokensOfNoUseAreSkippedAndBrokenOnesAreProblems(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.users(twoUsers).says()
	s.Edit(s.account(2).ID, testkit.Body{"password": testkit.Password})
	ofDriver := strings.Replace(token(2, 1, "app", ""), "User", "Driver", 1)

	s.tokens(tokensHeader+token(1, 1, "app", "")+ofDriver+strings.Replace(token(3, 1, "app", ""), "*", "orders:read", 1)+
		token(4, 1, "app", "2021-01-01 00:00:00")+token(5, 3, "app", "")+token(6, 99, "app", "")+token(7, 2, "app", ""),
	).says("Imported 1 token.", "Skipped: 6.").reports(
		`line 3, column tokenable_type: skipped: it belongs to the model "App\Models\Driver"; if that is the users' model, name it with --model`,
		`line 4, column abilities: skipped: its abilities are narrowed to ["orders:read"], and a session here can do all that its user can`,
		`line 5, column expires_at: skipped: it has expired`,
		`line 6, column tokenable_id: skipped: its account is deleted`,
		`line 7, column tokenable_id: skipped: no imported account has the id 99`,
		`line 8, column tokenable_id: skipped: its account has had a new password, or was deleted, since the import`)
	s.expect(1, "sessions")

	s.tokens(tokensHeader+token(8, 1, "app", "")+token(8, 1, "app", "")+strings.Replace(token(9, 1, "app", ""), sha("secret9"), "secret9", 1)).
		fails("2 invalid rows").reports(
		"line 3, column token: the token is also that of line 2",
		"line 4, column token: it is not the 64 hexadecimal digits of a SHA-256 hash, as Sanctum stores them")
	s.expect(1, "sessions")

	s.tokens(tokensHeader+ofDriver, "--model", `App\Models\Driver`).says("Imported 1 token.")
}

func TestATokenNeverOpensSomeoneElsesAccount(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	equal(t, s.register("native@example.org"), "1")
	s.users("email\nnumbered-by-us@example.org\n").says()
	s.users("id,email\n3,first-system@example.org\n4,first-system-too@example.org\n").says()
	s.users("id,email\n1,a@example.org\n2,b@example.org\n3,c@example.org\n5,d@example.org\n5,e@example.org\n6,f@example.org\n", "--skip-invalid").
		says("Imported 2 users.")
	s.users("id,email\n4,renumbered@example.org\n", "--map", "id=-").says("Imported 1 user.")

	file := tokensHeader
	for id := 1; id <= 7; id++ {
		file += token(100+id, id, "app", "")
	}
	s.tokens(file).says("Imported 1 token.", "Skipped: 6.")
	equal(t, s.status(bearer(106)).Expect(200).Text("data.user.email"), "f@example.org")
}

func TestV1RefreshTokensOnlyRefreshAndEndWithTheirAccessToken(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.users(twoUsers).says()
	file := tokensHeader + token(1, 1, "auth_token", "") + token(2, 2, "auth_token", "2021-01-01 00:00:00") +
		token(3, 1, "refresh_token", "") + strings.Replace(token(4, 2, "refresh_token", ""), "*", "refresh", 1) +
		token(5, 1, "auth_token", "") + token(6, 1, "refresh_token", "") + token(7, 1, "auth_token", "")
	s.tokens(file, "--api", "v1").says("Imported 7 tokens.")
	s.expect(4, "sessions WHERE api = 'v1' AND method = 'import'")
	refresh := func(access, refresh int) *testkit.Reply {
		return s.Post("/api/v1/auth/refresh", testkit.Body{"refreshToken": bearer(refresh)}, testkit.Bearer(bearer(access)))
	}

	s.status(bearer(3)).Expect(401)
	s.status(bearer(2)).Expect(401)
	renewed := refresh(2, 4).Expect(200).Text("data.accessToken")
	equal(t, s.status(renewed).Expect(200).Text("data.user.id"), "2")

	s.Post("/api/v1/auth/logout", nil, testkit.Bearer(bearer(1))).Expect(200)
	refresh(3, 3).Expect(401)
	refresh(5, 6).Expect(200)

	// The second halves of pairs, as after an interruption: one joins its session, and one finds it ended.
	s.tokens(file+token(9, 2, "auth_token", ""), "--api", "v1").says("Imported 1 token.")
	s.Post("/api/v1/auth/logout", nil, testkit.Bearer(bearer(9))).Expect(200)
	s.tokens(file+token(8, 1, "refresh_token", "")+token(9, 2, "auth_token", "")+token(10, 2, "refresh_token", ""), "--api", "v1").
		says("Imported 1 token.").reports("line 11, column token: skipped: the session that it was issued for has ended")
	s.expect(3, "sessions")
	refresh(7, 8).Expect(200)
}

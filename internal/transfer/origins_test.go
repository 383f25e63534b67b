package transfer_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

// firebaseHash is that of oldPassword, made with Node.js.
const (
	firebaseKey     = "wOmqzadMQLYtBjuuJw3zk6P2CLSpQWzWDzM1kPVo05SISUsH7I6CVAMriYCtnBLFvi163/fU50ARCMKiwa7VIQ=="
	firebaseHash    = "mCnPWxsRhN+m7KZlVsfY1mS5jzqin478HEW6NxhLsQUb8fF80BR+ex9MSwK0NcG/bSRoB04BRoyKhF00xmWDRA=="
	firebaseSalt    = "MDEyMzQ1Njc4OQ=="
	firebaseConsole = "hash_config {\n  algorithm: SCRYPT,\n  base64_signer_key: " + firebaseKey +
		",\n  base64_salt_separator: Bw==,\n  rounds: 8,\n  mem_cost: 10,\n}\n"
)

func (s site) login(email string) *testkit.Reply {
	s.t.Helper()
	return s.Post("/api/login", testkit.Body{"email": email, "password": oldPassword})
}

func TestFirebaseExportsKeepPasswordsPhonesAndIDs(t *testing.T) {
	t.Parallel()
	gap := strings.Repeat(",", 18)
	for name, file := range map[string]string{
		"JSON": `{"users": [
{"localId": "uidA", "email": "maya@example.org", "emailVerified": true, "passwordHash": "` + firebaseHash + `", "salt": "` + firebaseSalt +
			`", "displayName": "مايا, \"M\"", "createdAt": "1700000000000", "providerUserInfo": []},
{"localId": "uidB", "phoneNumber": "+9613123456", "createdAt": "1700000000000", "customAttributes": "{\"tier\":1,\"x\":\"y\"}"},
{"localId": "uidC", "email": "off@example.org", "disabled": true, "createdAt": "1700000000000"},
{"localId": "uidD", "createdAt": "1700000000000"}]}`,
		"CSV": "\nuidA,maya@example.org,true," + firebaseHash + "," + firebaseSalt + `,"مايا, "M""` + gap + "1700000000000,,,,,\n" +
			"uidB,,false,,," + gap + `1700000000000,,+9613123456,,{"tier":1,"x":"y"},` + "\n" +
			"uidC,off@example.org,false,,," + gap + "1700000000000,,,true,,\n" +
			"uidD,,false,,," + gap + "1700000000000,,,,,\n",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, flag := newSite(t), "--firebase-hash="+save(t, "\uFEFF"+firebaseConsole)
			s.users(file).fails("give it with --firebase-hash")
			s.users(file, "--firebase-hash", save(t, "rounds: 8")).fails("base64_signer_key is missing")
			s.users(file, "--map", "passwordHash=-", "--dry-run").says("Without a password, until a reset sets one: 3.")
			s.users(file, flag).says("Imported 3 users.", "Skipped: 1.", "With a new id, and the old one in legacy_id: 3.").
				reports("line 5: skipped: the account is anonymous: it has no phone or email to sign in with")
			s.users(file, flag).says("Imported 0 users.", "Already imported, and left alone: 3.")

			s.expect(3, `users WHERE created = '2023-11-14 22:13:20.000Z' AND (legacy_id, name, phone, phone_verified_at != '', verified, status) IN
				(VALUES ('uidA', 'مايا, "M"', '', 0, 1, 'active'), ('uidB', '', '+9613123456', 1, 0, 'active'), ('uidC', '', '', 0, 0, 'disabled'))`)

			// The hash needs no secret of either server.
			moved := newSite(t)
			moved.users(s.run("export", "users", "--with-hashes").says().out).says("Imported 3 users.")
			moved.Post("/api/login", testkit.Body{"email": "maya@example.org", "password": testkit.Password}).Expect(401)
			moved.login("maya@example.org").Expect(201)
			moved.expect(1, "users WHERE legacy_id = 'uidA' AND password LIKE '$2a$%'")
		})
	}
}

func TestASupabaseTableNeedsNoFlag(t *testing.T) {
	t.Parallel()
	const id = "0f8fad5b-d9cb-469f-a165-70867728950"
	s := newSite(t)
	s.users(strings.ReplaceAll(`id,aud,role,email,encrypted_password,email_confirmed_at,raw_user_meta_data,phone,phone_confirmed_at,banned_until,deleted_at,is_anonymous
ID1,authenticated,authenticated,maya@example.org,HASH,2024-01-02 03:04:05.678+00,"{""full_name"": ""مايا"", ""name"": 7}",null,null,null,null,false
ID2,authenticated,authenticated,null,null,null,"{""first_name"": ""Jad"", ""last_name"": ""Aoun""}",9613123456,2024-01-02 03:04:05+00,null,null,false
ID3,authenticated,authenticated,,HASH,,{},4915123456789,,infinity,,f
ID4,authenticated,authenticated,Zm9vYmFyZm9vYmFy,,,{},YmFyZm9vYmFyZm9,,,2024-03-01 00:00:00+00,f
ID5,authenticated,authenticated,,,,{},,,,,t
`, "ID", id)).says("Imported 4 users.", "Skipped: 1.", "Admins: none.")

	s.login("maya@example.org").Expect(201)
	s.expect(1, "users WHERE id = ? AND name = 'مايا' AND email_verified_at = '2024-01-02 03:04:05.678Z'", id+"1")
	s.expect(1, "users WHERE name = 'Jad' AND surname = 'Aoun' AND phone = '+9613123456' AND phone_verified_at != ''")
	s.expect(1, "users WHERE phone = '+4915123456789' AND phone_verified_at = '' AND is_banned AND banned_until LIKE '9999-%'")
	s.expect(1, "users WHERE deleted_at != '' AND phone = '' AND email = ''")
}

func TestOneSQLDumpGivesUsersAndTheirTokens(t *testing.T) {
	t.Parallel()
	dump := "CREATE TABLE `personal_access_tokens` (`id` int, `tokenable_type` text, `tokenable_id` char(26), `token` text, `abilities` text);\n" +
		fmt.Sprintf(`INSERT INTO personal_access_tokens VALUES (1,'App\\Models\\User','01HZX','%s','[\"*\"]'),(2,'App\\Models\\User','01HZY','%s','[\"*\"]');`,
			sha("secret1"), sha("secret2")) +
		"\nINSERT INTO `users` (`id`, `email`, `password`) VALUES ('01HZX','maya@example.org','HASH');\n"
	s := newSite(t)
	s.users(dump).says("Imported 1 user.", "Read the table users. Ignored tables: personal_access_tokens.")
	s.tokens(dump).says("Imported 1 token.").reports("line 2, row 2, column tokenable_id: skipped: no imported account has the id 01HZY")
	s.login("maya@example.org").Expect(201)
	equal(t, s.status(bearer(1)).Expect(200).Text("data.user.id"), "1")
}

func TestAnIDThatIsNeitherOfOursIsKeptAndKnownAgain(t *testing.T) {
	t.Parallel()
	const file = "_id,email\nObjectId(65a0f1e2d3c4b5a697887766),a@example.org\ncus_9Xk,b@example.org\n1152921504606846976,c@example.org\n"
	s := newSite(t)
	s.users(file).says("Imported 3 users.")
	s.expect(3, "users WHERE (number, legacy_id) IN (VALUES (1, '65a0f1e2d3c4b5a697887766'), (2, 'cus_9Xk'), (3, '1152921504606846976'))")
	s.Edit(s.account(2).ID, testkit.Body{"email": "moved@example.org"})
	s.users(file).says("Imported 0 users.", "Already imported, and left alone: 3.")

	s.users("id,email\ncus_9Xk,other@example.org\nx1,d@example.org\nx1,e@example.org\n#REF!,f@example.org\n").fails("3 invalid rows").reports(
		"line 2, column id: the id cus_9Xk belongs to a different account",
		"line 4, column id: the id x1 is also that of line 3",
		`line 5, column id: "#REF!" is neither a UUID nor a whole number from 1 to 9007194959773696`)
}

func TestTwoSpellingsOfAnAddressAreNeverTwoAccounts(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.Create(user.User{Email: "c@xn--bcher-kva.example"})
	s.users("email\nra\u200bna\u0661@Example.org\nrana1@example.org\na@bu\u0308cher.example\na@xn--bcher-kva.example\nc@bücher.example\n", "--skip-invalid").
		says("Imported 2 users.").reports(
		"line 3, column email: rana1@example.org is also the email of line 2",
		"line 5, column email: a@xn--bcher-kva.example is also the email of line 4",
		"line 6, column email: c@bücher.example is already the email of the account with id 1")
	s.expect(2, "users WHERE (email, _email_key) IN (VALUES ('rana1@example.org', ''), ('a@bücher.example', 'a@xn--bcher-kva.example'))")
	s.users("id,email\n9,a@xn--bcher-kva.example\n").fails("1 invalid row").
		reports("line 2, column email: a@xn--bcher-kva.example is already the email of the account with id 3")
}

func TestANumberWithoutItsPlusIsNeverGuessedAt(t *testing.T) {
	t.Parallel()
	const file = "phone\n944567890\n963933111222\n9613123456\n962790123456\n"
	s := newSite(t)
	s.users(file).fails("2 invalid rows").reports(
		`line 4, column phone: "9613123456" may be +9613123456, or the ten digits of the syrian API; give --dial-codes for the first, or --country SY for the second`,
		`line 5, column phone: "962790123456": the phone number is too long; if it is +962790123456 without its plus, give --dial-codes`)
	s.users(file, "--dial-codes").says()
	s.expect(4, "users WHERE phone IN ('+963944567890', '+963933111222', '+9613123456', '+962790123456')")

	s.users("phone\n9613123457\n", "--country", "SY").says()
	s.users("name,surname,phone,date_of_birth,gender\nA,B,9613123458,1990-01-15,male\n").says()
	s.expect(2, "users WHERE phone IN ('+9639613123457', '+9639613123458')")
}

func TestAGarbledNameIsImportedWithAWarning(t *testing.T) {
	t.Parallel()
	const file = "email,name,locale\na@example.org,Ø³Ø§Ø±Ø©,ar-SY\nb@example.org,Zoë,en_US\n"
	s := newSite(t)
	s.users(file).says("Imported 2 users.", "With a name that looks garbled, and is kept as it is: 1.").
		reports(`line 2, column name: warning: "Ø³Ø§Ø±Ø©" looks garbled: it is "سارة", saved as UTF-8 and read as Windows-1252`)
	s.users(file).says("Imported 0 users.").reports()
	equal(t, s.account(1).Locale+s.account(2).Locale, "aren")
}

package transfer_test

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestHashesOfPHPAndDjangoOpenEveryDoorAndBecomeOurs(t *testing.T) {
	t.Parallel()
	var made []struct{ Format, Password, Hash string }
	content, err := os.ReadFile("../auth/password/testdata/foreign_hashes.json")
	testkit.Must(t, err)
	testkit.Must(t, json.Unmarshal(content, &made))

	// Each hash has an account for each door, since the first login replaces it.
	doors := []struct {
		path, name string
		status     int
	}{
		{"/api/auth/login", "email", 200},
		{"/api/login", "credential", 200},
		{"/api/login", "email", 201},
		{"/api/auth/login/", "email", 200},
		{"/api/v1/auth/login", "username", 200},
		{"/api/collections/users/auth-with-password", "identity", 200},
	}
	var file strings.Builder
	for i := range len(made) * len(doors) {
		fmt.Fprintln(&file, toJSON(t, testkit.Body{"id": i + 1, "email": fmt.Sprintf("u%d@example.org", i+1), "password": made[i/len(doors)].Hash}))
	}
	s := newSite(t)
	s.users(file.String()).says("Without a password, until a reset sets one: 6.")

	for i := range len(made) * len(doors) {
		old, door := made[i/len(doors)], doors[i%len(doors)]
		login := func(password string) int {
			return s.Post(door.path, testkit.Body{door.name: fmt.Sprintf("u%d@example.org", i+1), "password": password}, testkit.AsClient).Status
		}
		if login("not-"+old.Password) == door.status {
			t.Errorf("%s, %s: a wrong password opens it", old.Format, door.path)
		}
		if old.Format == "unusable" {
			continue
		}
		first, stored := login(old.Password), s.account(int64(i+1)).PasswordHash
		if first != door.status || stored == old.Hash || login(old.Password) != door.status {
			t.Errorf("%s, %s, %q: status %d, and the hash is now %s", old.Format, door.path, old.Password, first, stored)
		}
	}
}

const mobileTable = `id,uuid,full_name,email,phone_code,phone,password,locale,is_active,is_banned,banned_until,user_type,is_super,reset_code,is_notify,deleted_at,created_at
3,7C9E6679-7425-40DE-944B-E07FC1F90AE7,رنا الخطيب,NULL,963,944567890,HASH,en,1,0,NULL,client,1,NULL,1,NULL,2023-05-14 08:00:00
4,0f8fad5b-d9cb-469f-a165-70867728950e,Boss,boss@example.org,963,944567890,HASH,ar,1,0,NULL,admin,1,NULL,0,NULL,2023-05-14 08:00:00
5,,Waiting,NULL,SY,0933111222,HASH,ar,0,0,NULL,client,0,1234,0,NULL,2023-05-14 08:00:00
6,,Banned,NULL,+20,1001234567,HASH,ar,1,1,2099-01-01 00:00:00,client,0,NULL,0,NULL,2023-05-14 08:00:00
9,,Gone,NULL,963,944567890,HASH,ar,1,0,NULL,client,0,NULL,0,2024-01-02 03:04:05,2023-05-14 08:00:00
`

func TestAMobileTableKeepsIDsStandingAndProof(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	equal(t, s.users(mobileTable).says().out, `Imported 5 users.
Ignored columns: reset_code.
Inactive accounts are pending (--inactive).
This is a mobile table, so the phones of active clients count as proven (--proven).
Admins:
  line 3: boss@example.org, a super admin
`)
	s.expect(0, "outbox")
	s.expect(1, "audit_events")
	s.expect(1, "audit_events WHERE action = 'imported' AND api = 'cli' AND detail = '5 users from table.txt'")
	s.expect(3, "users WHERE phone_verified_at = '2023-05-14 08:00:00.000Z' AND number IN (3, 6, 9)")
	s.expect(2, "users WHERE phone_verified_at = ''")
	s.expect(1, "users WHERE is_super")
	s.expect(1, "users WHERE deleted_at = '2024-01-02 03:04:05.000Z' AND number = 9")

	login := func(phone, code string) *testkit.Reply {
		return s.Post("/api/auth/login", testkit.Body{"phone": phone, "phone_code": code, "password": oldPassword}, testkit.AsClient)
	}
	equal(t, toJSON(t, login("0944567890", "963").Expect(200).Value("data.id")), `"7c9e6679-7425-40de-944b-e07fc1f90ae7"`)
	login("1001234567", "20").Refused(403, "account_banned")
	login("0933111222", "963").Refused(403, "account_pending")
	s.Post("/api/auth/verify", testkit.Body{"phone": "0933111222", "code": s.Code("+963933111222")}, testkit.AsClient).Expect(200)
	s.Post("/api/auth/login", testkit.Body{"email": "boss@example.org", "password": oldPassword}, testkit.AsAdmin).Expect(200)

	s.Edit(s.account(3).ID, testkit.Body{"name": "Rana"}) // PocketBase finds the row valid
	equal(t, s.register("new@example.org"), "10")
}

func TestFlagsOverrideWhatInactiveAndProvenMean(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.users(mobileTable, "--inactive", "disabled", "--proven", "none").says()
	equal(t, s.account(5).Status, user.Disabled)
	s.expect(0, "users WHERE phone_verified_at != ''")

	s.users("id,phone,email,active\n20,0955000001,a@example.org,1\n21,0955000002,b@example.org,0\n",
		"--inactive", "pending", "--proven", "phone,email").says()
	s.expect(1, "users WHERE number = 20 AND verified AND phone_verified_at != '' AND email_verified_at != ''")
	s.expect(1, "users WHERE number = 21 AND status = 'pending' AND NOT verified AND phone_verified_at = ''")
}

func TestAnAdminsSwitchIsNoProofAndDisablesForGood(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.users("id,phone,user_type,active\n1,0944567890,client,0\n2,0944567891,client,1\n").says()
	s.users("id,phone,phone_code,status\n3,0944567892,963,0\n4,0944567893,963,1\n", "--map", "status=is_active").says()
	s.expect(2, "users WHERE status = 'disabled' AND number IN (1, 3)")
	s.expect(0, "users WHERE phone_verified_at != ''")
}

func TestTheSyrianBasicAndV1TablesAnswerAsBefore(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.users(`id,name,surname,phone,email,date_of_birth,gender,password,email_verified_at,remember_token,created_at,updated_at
1,Ahmad,Hassan,9123456789,Ahmad@Example.com,1990-01-15,male,HASH,2024-01-02 00:00:00,abc,2024-01-01 10:00:00,2024-02-01 10:00:00
`).says("Ignored columns: remember_token.", "Admins: none.")
	s.Post("/api/login", testkit.Body{"credential": "9123456789", "password": oldPassword}).Is(200, `{"success": true,
		"message": "Login successful", "data": {"token": "<numbered>", "user": {"id": 1, "name": "Ahmad", "surname": "Hassan",
		"phone": "9123456789", "email": "ahmad@example.com", "date_of_birth": "1990-01-15", "gender": "male",
		"created_at": "2024-01-01T10:00:00.000000Z"}}}`)
	s.expect(1, "users WHERE verified AND email_verified_at = '2024-01-02 00:00:00.000Z' AND phone_verified_at = ''")

	s.users(`[{"type":"header","version":"5.2.1","comment":"Export to JSON plugin for PHPMyAdmin"},{"type":"database","name":"app"},
{"type":"table","name":"posts","database":"app","data":[{"id":"900","title":"x"}]},
{"type":"table","name":"users","database":"app","data":[
{"id":"2","email":null,"phone_number":"12-345","password":"HASH","created_at":"2025-03-10 11:43:23","updated_at":"2025-03-11 11:43:23"}
]}]`).says("Read the table users. Ignored tables: posts.")
	s.Post("/api/login", testkit.Body{"phone_number": "12-345", "password": oldPassword}).Is(201, `{"token": "<numbered>", "user": {
		"id": 2, "email": null, "phone_number": "12345", "created_at": "2025-03-10T11:43:23.000000Z", "updated_at": "2025-03-11T11:43:23.000000Z"}}`)

	s.users(`id,name,username,email,whatsapp,password,role,active
3,Alice,alice,alice@example.com,628123456789,HASH,admin,t
4,Bob,bob,bob@example.com,+99912345678,HASH,user,f
`).says("Inactive accounts are disabled (--inactive).", "  line 2: alice@example.com")
	equal(t, s.Post("/api/v1/auth/login", testkit.Body{"username": "+628123456789", "password": oldPassword}).Expect(200).Text("data.user.id"), "3")
	s.Post("/api/v1/auth/login", testkit.Body{"username": "bob", "password": oldPassword}).Refused(403, "account_disabled")
	equal(t, s.register("new@example.org"), "5")
}

const djangoDump = `[
{"model": "auth.group", "pk": 70, "fields": {"name": "editors", "permissions": []}},
{"model": "accounts.user", "pk": 7, "fields": {"password": "pbkdf2_sha256$1000$mnp7T3NzCnKX8yGMghITg3$z0zfeP9AOmQ9KaaK1WRUxLOp1q3IKDGC+ZsYs0bhROU=",
 "last_login": null, "is_superuser": false, "username": "lina", "first_name": "Lina", "last_name": "Saleh", "email": "lina@example.org",
 "is_staff": true, "is_active": true, "date_joined": "2023-02-03T04:05:06.789Z", "role": "PROVIDER", "phone_number": "0944 567 890", "groups": [70]}},
{"model": "accounts.user", "pk": 8, "fields": {"password": "!DYx0DpkH1aOtZcUGmQFj9sTcChKtxMbdkUjQdD3z",
 "last_login": null, "is_superuser": true, "username": "root", "first_name": "", "last_name": "", "email": "",
 "is_staff": true, "is_active": false, "date_joined": "2023-02-03T04:05:06Z", "role": "CUSTOMER", "phone_number": "0944567890", "groups": []}}
]`

func TestADjangoDumpBringsProfilesAndNoAdminByGuess(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.users(djangoDump, "--dry-run", "--admin-if", "is_superuser").says("  line 6: root", "Ignored columns: last_login, is_staff, groups.")
	s.users(djangoDump).says("Imported 2 users.", "Admins: none.",
		"Django's is_staff or is_superuser is set in 2 rows, which makes nobody an admin (--admin-if).")

	s.Post("/api/auth/login/", testkit.Body{"email": "lina@example.org", "password": oldPassword}).Is(200, `{"token": "<jwt>",
		"user": {"id": 7, "username": "lina", "email": "lina@example.org", "role": "PROVIDER", "full_name": "Lina Saleh"}}`)
	s.expect(1, "providers WHERE business_name = 'Lina Saleh' AND phone_number = '+963944567890' AND user = ?", s.account(7).ID)
	s.expect(1, "customers WHERE phone_number = '+963944567890' AND user = ?", s.account(8).ID)
	s.expect(2, "users WHERE phone = '' AND created LIKE '2023-02-03 04:05:06.%'")
	equal(t, s.account(8).Status, user.Disabled)
}

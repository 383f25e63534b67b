package transfer_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const flawedTable = `id,phone,email,username,password,role,date_of_birth
1,0944567890,a@example.org,rana,HASH,user,1990-01-15
2,+963 944 567 890,A@example.org,RANA,HASH,user,
3,9.63944E+11,not an address,,my-secret-1,user,03/04/1990
1,0933000001,,,HASH,manager,
5,,,,HASH,,
6,0933000002,cut short
-7,0112223344,,,$2y$31$0BlMu9fdOCtZ/6KAkNwRgO99uVqfN3Q4KtDHXB0Qnetysw7P7nwyG,,
80,0933000003,,,HASH,,
`

func TestOneBadRowStopsEverythingAndEachProblemIsNamed(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	problems := []string{
		`line 3, column phone: +963944567890 is also the phone of line 2`,
		`line 3, column email: a@example.org is also the email of line 2`,
		`line 3, column username: RANA is also the username of line 2`,
		`line 4, column phone: "9.63944E+11": a spreadsheet rounded the number, and its last digits are lost; export the table again, and do not save it from a spreadsheet`,
		`line 4, column email: "not an address" is not an email address`,
		`line 4, column password: the password is plain text, not a hash`,
		`line 4, column date_of_birth: "03/04/1990": the date can be read in more than one way; say which with --date-order dmy or --date-order mdy`,
		`line 5, column role: the role "manager" is not known; say what it is with --role "manager=user", or =customer, =provider or =admin`,
		`line 5, column id: the id 1 is also that of line 2`,
		`line 6, column phone or email or username: the row has no phone, email or username to sign in with`,
		`line 7: the row has 3 cells, and the header has 7; it is cut short, or has a line break outside quotes`,
		`line 8, column id: "-7" is neither a UUID nor a whole number from 1 to 9007194959773696`,
		`line 8, column phone: "0112223344": the phone number is not a mobile`,
		`line 8, column password: the password hash costs too much to check: bcrypt cost is 31, and the limit is 15`,
	}
	s.users(flawedTable).fails("nothing was imported, because of 6 invalid rows").reports(problems...)
	s.users(flawedTable, "--dry-run").fails("6 invalid rows").reports(problems...)
	s.users(flawedTable, "--dry-run", "--skip-invalid").says("Dry run: 2 users would be imported. Nothing was written.")
	for _, table := range []string{"users", "audit_events", "_imported_users", "_counters WHERE value > 0"} {
		s.expect(0, table)
	}

	s.users(flawedTable, "--skip-invalid").says("Imported 2 users.", "Invalid: 6.").reports(problems...)
	s.users(flawedTable, "--skip-invalid").says("Imported 0 users.", "Invalid: 6.")
	s.expect(2, "users")
	s.expect(2, "users WHERE number IN (1, 80)")
}

func TestMistakenCommandsImportNothing(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	for flags, want := range map[string]string{
		"--dryrun":                   "unknown flag: --dryrun",
		"--map email":                "--map takes THEIRS=OURS",
		"--map email=mail":           `there is no field "mail"`,
		"--map mobile=phone":         `the column "mobile", which the file does not have`,
		"--map email=-":              "has no column for email",
		"--map id=name,email=name":   "gives name two columns",
		"--role boss=root":           `not "root"`,
		"--inactive banned":          "pending or disabled",
		"--proven all":               "phone, email or none",
		"--country 4=Atlantis":       "is no country",
		"--admin-if is_staff":        "which the file does not have",
		"--date-order ymd":           "dmy or mdy",
		"--map id=name --map id=lat": "two meanings",
	} {
		s.users("id,email\n1,a@example.org\n", strings.Fields(flags)...).fails(want)
	}
	s.run("import", "user", "users.csv").fails("unknown command")
	s.run("import", "users", "no-such-file.csv").fails("no-such-file.csv")
	s.expect(0, "users")
}

func TestFlagsSettleWhatTheFileLeavesOpen(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	const file = "Key,Mobile,phone_code,pw,role,user_type,born\n1,944567890,1,HASH,Manager,,03/04/1990\n2,1001234567,c-77,HASH,,,\n3,03123456,,HASH,,,\n"
	flags := []string{"--map", "key=id,mobile=phone,pw=password,born=date_of_birth", "--role", "manager=admin", "--date-order", "dmy"}
	s.users(file, flags...).fails("3 invalid rows").reports(
		`line 2, column Mobile: "944567890": the phone number is too short for US; if "1" is the old system's id of a country, say which with --country "1=SY"`,
		`line 3, column phone_code: "c-77" is no dial code or ISO code; if it is the old system's id of a country, say which with --country "c-77=SY"`,
		`line 4, column Mobile: "03123456": the phone number is too short`)
	s.users(file, append(flags, "--country", "1=SY,c-77=EG,LB")...).says("  line 2: +963944567890")
	s.expect(3, "users WHERE phone IN ('+963944567890', '+201001234567', '+9613123456') AND password = ?", oldHash)
	equal(t, s.account(1).DateOfBirth, "1990-04-03")

	s.users("email,role,user_type\nx@example.org,admin,client\n").fails("1 invalid row").reports(
		"line 2, column role: this and user_type disagree on whether the account is an admin; ignore one with --map role=-")

	const two = `{"admins": [{"email": "p@example.org", "password": "HASH"}], "users": [{"email": "q@example.org", "password": "HASH"}]}`
	s.users(two).fails("name the one to import with --table")
	s.users(two, "--table", "users").says("Imported 1 user.")
	equal(t, s.account(4).Email, "q@example.org")
}

func TestHashesInAnUnknownColumnAreNotDroppedUnasked(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	const file = "user_id,email,note,pass\n1,a@example.org,!owes $5,\n2,b@example.org,,HASH\n"
	s.users(file, "--skip-invalid").fails(`the column "pass" holds password hashes, and would be ignored; keep them with --map "pass=password"`)
	s.expect(0, "users")
	s.users(file, "--map", "pass=-", "--dry-run").says("Without a password, until a reset sets one: 2.",
		"No column is read as the id, so the accounts get new ones (--map THEIRS=id).")
	s.users(file, "--map", "pass=password,user_id=id").says("Imported 2 users.")
	equal(t, s.account(2).PasswordHash, oldHash)
}

func TestAFileOfEndlessNewColumnsIsRefused(t *testing.T) {
	t.Parallel()
	var file strings.Builder
	for i := range 20 {
		fmt.Fprintf(&file, `{"email": "a@example.org", "%0100000d": 1}`+"\n", i)
	}
	newSite(t).users(file.String()).fails("line 11: too many different columns")
}

func TestRowsOfOneLineAreToldApartAndPrintedAsText(t *testing.T) {
	t.Parallel()
	newSite(t).users(`[{"username": "a\u001b[2Jb"}, {"username": "a\u001b[2Jb"}]`).fails("1 invalid row").
		reports("line 1, row 2, column username: a\uFFFD[2Jb is also the username of line 1")
}

func TestFilesAsPeopleSaveThemGiveTheSameAccounts(t *testing.T) {
	t.Parallel()
	const clean = "id,name,phone,email,password,date_of_birth\n1,رنا الخطيب,0944567890,,HASH,1990-01-15\n2,محمد علي,0933111222,m@example.org,HASH,\n"
	messy := "Users, March\r\n\r\nID;Name;PHONE;E-mail;Password;Date of Birth\r\n1;رنا الخطيب;944567890;NULL;" + oldHash +
		";15/01/1990\r\n;;;;;\r\n2;محمد علي;963933111222;M@example.org;" + oldHash + ";\\N\r\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(messy, ";", "\t"))
	testkit.Must(t, err)
	arabic, err := charmap.Windows1256.NewEncoder().String(messy)
	testkit.Must(t, err)

	for name, file := range map[string]string{"clean": clean, "BOM": "\uFEFF" + messy, "UTF-16": utf16, "Windows-1256": arabic} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSite(t)
			s.users(file).says("Imported 2 users.")
			s.expect(2, `users WHERE password = ? AND (number, name, phone, email, date_of_birth) IN (VALUES
				(1, 'رنا الخطيب', '+963944567890', '', '1990-01-15'), (2, 'محمد علي', '+963933111222', 'm@example.org', ''))`, oldHash)
		})
	}
}

func TestHalfALocationIsAProblem(t *testing.T) {
	t.Parallel()
	const file = "email,lat,lng\na@example.org,,36.3\nb@example.org,33.5,NaN\nc@example.org,0,36.3\nd@example.org,0,\n"
	newSite(t).users(file, "--skip-invalid").says("Imported 2 users.").reports(
		"line 2, column lng: there is a longitude but no latitude; give both or neither",
		"line 3, column lat: there is a latitude but no longitude; give both or neither")
}

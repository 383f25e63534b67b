package transfer_test

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

func (s site) addFields() {
	s.t.Helper()
	users, err := s.Server.FindCollectionByNameOrId(user.Collection)
	testkit.Must(s.t, err)
	users.Fields.Add(
		&core.TextField{Name: "city", Max: 10}, &core.NumberField{Name: "points"}, &core.BoolField{Name: "active"},
		&core.DateField{Name: "renews"}, &core.JSONField{Name: "prefs"}, &core.GeoPointField{Name: "home"},
		&core.SelectField{Name: "tags", MaxSelect: 2, Values: []string{"a", "b"}}, &core.FileField{Name: "passport"},
	)
	testkit.Must(s.t, s.Server.Save(users))
}

// contents is every column of every account and profile, but for the random keys.
func (s site) contents() string {
	s.t.Helper()
	columns, err := s.Server.TableColumns(user.Collection)
	testkit.Must(s.t, err)
	slices.Sort(columns)
	columns = slices.DeleteFunc(columns, func(name string) bool { return name == core.FieldNameTokenKey })
	rows, err := store.All(s.Server, store.Column[string], "SELECT json_array(`"+strings.Join(columns, "`, `")+"`) FROM users"+
		" UNION ALL SELECT json_array(user, full_name, phone_number) FROM customers"+
		" UNION ALL SELECT json_array(user, business_name, phone_number) FROM providers ORDER BY 1")
	testkit.Must(s.t, err)
	return strings.Join(rows, "\n")
}

func TestAnExportReadsBackWhole(t *testing.T) {
	t.Parallel()
	from := newSite(t)
	from.addFields()
	from.users(mobileTable).says()
	from.users(djangoDump).says()
	from.users("id,phone_number,email\nusr_1,12345,a@bücher.example\n,9123456789,\n").says()
	for _, name := range []string{"=1+1", "'quoted", " spaced\n\"out\", ", "NULL", `\N`, "007"} {
		from.Create(user.User{Name: name, Surname: name, Username: name, Role: user.RoleCustomer})
	}
	from.Edit(from.Create(user.User{Phone: "+9639123456789", Email: "all@example.org", DateOfBirth: "1990-01-15", Gender: "female"}).ID, testkit.Body{
		"location": testkit.Body{"lat": 33.513805555555554, "lon": -36.25}, "verified": true, "emailVisibility": true,
		"city": "@حلب", "points": -0.1234567890123456, "active": true, "renews": "2030-01-02 03:04:05.678Z",
		"prefs": testkit.Body{"dark": true}, "home": testkit.Body{"lat": 1, "lon": 2}, "tags": []string{"b", "a"},
	})

	released := from.Create(user.User{Phone: "+963955000111", PhoneProvenAt: from.Now(), Email: "unproven@example.org"})
	from.Edit(released.ID, testkit.Body{"phone": ""})

	for _, name := range []string{"users.csv", "users.jsonl"} {
		path := filepath.Join(t.TempDir(), name)
		from.run("export", "users", path, "--with-hashes").says().
			reports("Exported users: 17.", "Fields that no cell can hold are left out: passport.")
		from.run("import", "users", path).says("Imported 0 users.", "Already imported, and left alone: 17.")

		to := newSite(t)
		to.addFields()
		if out := to.run("import", "users", path).says("Imported 17 users.").out; strings.Contains(out, "Ignored") {
			t.Error(out)
		}
		equal(t, to.contents(), from.contents())
		to.Post("/api/login", testkit.Body{"email": "all@example.org", "password": testkit.Password}).Expect(201)
	}

	from.users("email,city,points,tags\nx@example.org,far too long a name,many,c\n").fails("1 invalid row").reports(
		"line 2, column city: Must be no more than 10 character(s).",
		`line 2, column points: "many" is not a number`,
		"line 2, column tags: Invalid value c")
}

func TestAnExportMakesNoDataFolderAndKeepsTheEarlierFile(t *testing.T) {
	t.Parallel()
	testkit.SkipIfShort(t)
	earlier, mistyped := save(t, "an earlier export"), filepath.Join(t.TempDir(), "pb_dtaa")
	out, err := testkit.Command(t, testkit.Binary(t), mistyped, nil, "export", "users", earlier).CombinedOutput()
	if err == nil || !strings.Contains(string(out), mistyped+" is no data folder") {
		t.Errorf("%v: %s", err, out)
	}
	_, err = os.Stat(mistyped)
	equal(t, os.IsNotExist(err), true)
	content, err := os.ReadFile(earlier)
	testkit.Must(t, err)
	equal(t, string(content), "an earlier export")
}

func TestAnExportIsPrivateAndHoldsNoHashOrFormula(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	s.users("id,name,email,password\n1,=1+1,a@example.org,HASH\n").says()

	path := filepath.Join(t.TempDir(), "users.csv")
	testkit.Must(t, os.WriteFile(path, []byte("an earlier export"), 0o644))
	s.run("export", "users", path).says().reports("Exported users: 1.", "Passwords are left out (--with-hashes).")
	content, err := os.ReadFile(path)
	testkit.Must(t, err)
	if text := string(content); strings.Contains(text, "$2y$") || strings.Contains(text, "password") || !strings.Contains(text, ",'=1+1,") {
		t.Error(text)
	}
	info, err := os.Stat(path)
	testkit.Must(t, err)
	if runtime.GOOS != "windows" {
		equal(t, info.Mode().Perm(), 0o600)
	}
	equal(t, s.run("export", "users").says().out, string(content))
	s.expect(2, "audit_events WHERE action = 'exported' AND detail = '1 user'")

	s.run("export", "users", "--format", "xlsx").fails("csv or jsonl")
	s.run("export", "users", t.TempDir()).fails("not a plain file")
	newSite(t).run("import", "users", path).says("Without a password, until a reset sets one: 1.")
}

func TestAnExportReplacesNothingThatIsWorthMore(t *testing.T) {
	t.Parallel()
	s, earlier := newSite(t), save(t, "an earlier export")
	s.run("export", "users", earlier).fails("holds no accounts")
	content, err := os.ReadFile(earlier)
	testkit.Must(t, err)
	equal(t, string(content), "an earlier export")
	s.run("export", "users", filepath.Join(t.TempDir(), "new.csv")).says()

	s.users(twoUsers).says()
	for _, name := range []string{"data.db", "secret"} {
		s.run("export", "users", filepath.Join(s.Server.DataDir(), name)).fails("is the data folder's own " + name)
	}
	s.run("export", "users", filepath.Join(t.TempDir(), "users.xlsx")).fails("name it .csv")
	s.run("export", "users", filepath.Join(t.TempDir(), "missing", "users.csv")).fails("no file can be made in")
}

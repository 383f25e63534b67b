package upgrade_test

import (
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/core"
	"github.com/pocketbase/pocketbase/tools/filesystem"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/server"
	"github.com/miftah-auth/miftah/internal/storage/schema"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// plain is a data folder as PocketBase alone opens it, with none of our migrations.
type plain struct {
	core.App
	t *testing.T
}

func inPocketBase(t *testing.T, dir string, use func(p plain)) string {
	t.Helper()
	app := core.NewBaseApp(core.BaseAppConfig{DataDir: dir})
	testkit.Must(t, app.Bootstrap())
	use(plain{app, t})
	testkit.Must(t, app.OnTerminate().Trigger(&core.TerminateEvent{App: app}))
	testkit.Must(t, app.ClearBootstrap())
	return dir
}

// edit changes a collection, which it makes if there is none.
func (p plain) edit(name string, change func(c *core.Collection)) *core.Collection {
	p.t.Helper()
	c, err := p.FindCollectionByNameOrId(name)
	if err != nil {
		c = core.NewBaseCollection(name)
	}
	change(c)
	testkit.Must(p.t, p.Save(c))
	return c
}

func (p plain) view(name, query, rule string) {
	p.t.Helper()
	view := core.NewViewCollection(name)
	view.ViewQuery, view.ListRule = query, &rule
	testkit.Must(p.t, p.Save(view))
}

func (p plain) add(collection string, fields testkit.Body) string {
	p.t.Helper()
	c, err := p.FindCollectionByNameOrId(collection)
	testkit.Must(p.t, err)
	record := core.NewRecord(c)
	if c.IsAuth() {
		c.Fields.GetByName("password").(*core.PasswordField).Cost = 4
		record.SetPassword(testkit.Password)
	}
	record.Load(fields)
	testkit.Must(p.t, p.Save(record))
	return record.Id
}

func signIn(k *testkit.Kit, identity string) (id string, auth testkit.Header) {
	reply := k.Post("/api/collections/users/auth-with-password", testkit.Body{"identity": identity, "password": testkit.Password}).Expect(http.StatusOK)
	return reply.Text("record.id"), testkit.Bearer(reply.Text("token"))
}

func records(collection string) string { return "/api/collections/" + collection + "/records" }

func wantWhole(t *testing.T, k *testkit.Kit) {
	t.Helper()
	ours, err := schema.Load(k.Server)
	testkit.Must(t, err)
	damage, err := ours.Check(k.Server)
	testkit.Must(t, err)
	want(t, "damage", len(damage), 0)
	collections, err := k.Server.FindAllCollections()
	testkit.Must(t, err)
	for _, c := range collections {
		if err := k.Server.Validate(c); err != nil {
			t.Errorf("%s could not be saved in the dashboard: %v", c.Name, err)
		}
	}
}

func TestAPocketBaseFolderInUseIsAdopted(t *testing.T) {
	t.Parallel()
	var rana, omar string
	dir := inPocketBase(t, t.TempDir(), func(p plain) {
		teams := p.edit("teams", func(c *core.Collection) { c.Fields.Add(&core.TextField{Name: "role"}) })
		p.edit("users", func(c *core.Collection) { c.Fields.Add(&core.BoolField{Name: "is_super"}) })
		users := p.edit("users", func(c *core.Collection) {
			c.Fields.GetByName("is_super").SetName("is_vip") // it keeps the id that our is_super would get
			c.Fields.Add(
				&core.SelectField{Name: "role", Required: true, Values: []string{"member", "admin"}},
				&core.TextField{Name: "Status"}, &core.TextField{Name: "phone"}, &core.TextField{Name: "username", Required: true},
				&core.NumberField{Name: "legacy_id"}, &core.TextField{Name: "city"},
				&core.RelationField{Name: "team", CollectionId: teams.Id},
			)
			c.AddIndex("idx_users_username", true, "`username`", "")
			c.AddIndex("idx_users_role", false, "city", "role = 'admin'")
			c.AddIndex("by_email", false, "email", "")
			c.PasswordAuth.IdentityFields = []string{"email", "username"}
			c.ListRule = new("id = @request.auth.id || @request.auth.role = 'admin' && team.role != 'role'")
		})
		p.edit("sessions", func(c *core.Collection) {
			c.Fields.Add(&core.TextField{Name: "title"}, &core.RelationField{Name: "user", CollectionId: users.Id})
			c.AddIndex("idx_sessions_user", false, "user", "")
			c.ListRule = new("user.role:lower = 'admin' && @collection.sessions:other.title ?= title")
		})
		p.edit("teams", func(c *core.Collection) { c.ListRule = new("users_via_team.sessions_via_user.title ?= 'Yoga'") })
		p.view("coaches", "SELECT (row_number() OVER ()) AS id, u.role, sessions.title FROM users u JOIN sessions ON sessions.user = u.id;", "role = 'admin'")

		photo, err := filesystem.NewFileFromBytes([]byte("GIF89a"), "me.gif")
		testkit.Must(t, err)
		rana = p.add("users", testkit.Body{
			"email": "Rana@Example.com", "verified": true, "name": "رنا", "role": "admin", "Status": "disabled", "is_vip": true, "username": "rana",
			"phone": "0944000101", "legacy_id": 7, "city": "حلب", "avatar": photo, "team": p.add("teams", testkit.Body{"role": "sales"}),
		})
		omar = p.add("users", testkit.Body{"email": "omar@example.com", "role": "member", "username": "omar"})
		p.add("sessions", testkit.Body{"title": "Yoga", "user": rana})
	})

	k := testkit.New(t, testkit.Folder(os.DirFS(dir), time.Now()))
	wantWhole(t, k)
	id, asRana := signIn(k, "rana@example.com")
	want(t, "her id", id, rana)
	id, asOmar := signIn(k, "omar")
	want(t, "his id", id, omar)

	record := k.Get(records("users")+"/"+rana+"?expand=team", asRana).Expect(http.StatusOK)
	for field, value := range map[string]string{
		"name": "رنا", "city": "حلب", "is_vip": "true", "own_role": "admin", "own_Status": "disabled", "own_phone": "0944000101", "own_legacy_id": "7",
		"role": "user", "is_super": "false", "status": "active", "phone": "", "legacy_id": "", "number": "1", "verified": "true",
	} {
		want(t, field, record.Text(field), value)
	}
	k.Get("/api/files/users/" + rana + "/" + record.Text("own_avatar")).Expect(http.StatusOK)
	k.Get("/api/v1/users", asRana).Expect(http.StatusForbidden)
	want(t, "her email is proven", k.User(rana).EmailProvenAt.IsZero(), false)
	want(t, "his is not", k.User(omar).EmailProvenAt.IsZero(), true)

	want(t, "users that their admin lists", k.Get(records("users"), asRana).Text("totalItems"), "2")
	want(t, "users that a member lists", k.Get(records("users"), asOmar).Text("totalItems"), "1")
	want(t, "their sessions", k.Get(records("own_sessions")).Text("items.0.user"), rana)
	want(t, "their teams", k.Get(records("teams")).Text("items.0.role"), "sales")
	want(t, "their view", k.Get(records("coaches")).Text("items.0.title"), "Yoga")
	k.Post(records("users"), testkit.Body{"email": "new@example.com"}).Expect(http.StatusForbidden)
	k.Do(http.MethodPatch, records("users")+"/"+omar, testkit.Body{"own_role": "admin"}, asOmar).Expect(http.StatusForbidden)
	k.Do(http.MethodDelete, records("users")+"/"+omar, nil, asOmar).Expect(http.StatusForbidden)

	k.Put("/api/profile", testkit.Body{"full_name": "Omar Saad"}, asOmar).Expect(http.StatusOK)
	k.SignUp("+963944000101")
	want(t, "the next number", k.User(k.SignUp("+963944000102").ID).Number, 4)

	k.Restart()
	for _, note := range []string{"users.role is now own_role", "sessions is now own_sessions", "sign in once more", "also sees Miftah's fields"} {
		want(t, "times that start-up said "+note, strings.Count(k.Printed(), note), 1)
	}
}

func TestAPhoneThatWasALoginStaysOneButOpensNothingByCode(t *testing.T) {
	t.Parallel()
	var rana string
	dir := inPocketBase(t, t.TempDir(), func(p plain) {
		p.edit("users", func(c *core.Collection) {
			for _, name := range []string{"name", "avatar", "created", "updated"} {
				c.Fields.RemoveByName(name)
			}
			c.Fields.GetByName("email").(*core.EmailField).Required = false
			c.Fields.Add(&core.TextField{Name: "phone"})
			c.AddIndex("one_phone", true, "phone", "")
			c.PasswordAuth.IdentityFields = []string{"phone"}
		})
		rana = p.add("users", testkit.Body{"phone": "0944 000 101"})
	})
	k := testkit.New(t, testkit.Folder(os.DirFS(dir), time.Now()))
	wantWhole(t, k)
	id, _ := signIn(k, "0944 000 101")
	want(t, "by password", id, rana)
	k.Post("/api/auth/code/send", testkit.Body{"phone": "0944000101"}, testkit.AsClient).Expect(http.StatusOK)
	byCode := k.Post("/api/auth/code/verify", testkit.Body{"phone": "0944000101", "code": k.Code("+963944000101")}, testkit.AsClient)
	want(t, "a code opens her account", byCode.Text("data.id") == rana, false)
}

func TestWhatCannotBeAdoptedStopsBeforeAnyChange(t *testing.T) {
	t.Parallel()
	withRole := func(c *core.Collection) { c.Fields.Add(&core.TextField{Name: "role"}) }
	for cause, use := range map[string]func(p plain){
		"have the same email, rana@example.com": func(p plain) {
			p.edit("users", withRole)
			p.add("users", testkit.Body{"email": "rana@example.com"})
			p.add("users", testkit.Body{"email": "Rana@example.com"})
		},
		"renamed to members": func(p plain) { p.edit("users", func(c *core.Collection) { c.Name = "members" }) },
		"MFA is on":          func(p plain) { p.edit("users", func(c *core.Collection) { c.MFA.Enabled, c.OTP.Enabled = true, true }) },
		"SQL table _tokens":  func(p plain) { testkit.Must(p.t, store.Exec(p, "CREATE TABLE _tokens (token)")) },
		`add @request.auth.collectionName = "staff"`: func(p plain) {
			staff := core.NewAuthCollection("staff")
			withRole(staff)
			testkit.Must(p.t, p.Save(staff))
			p.edit("salaries", func(c *core.Collection) { c.ListRule = new("@request.auth.role != ''") })
		},
		"a field of both users and staff": func(p plain) {
			p.edit("users", withRole)
			staff := core.NewAuthCollection("staff")
			withRole(staff)
			staff.ListRule = new("@request.auth.role = 'boss'")
			testkit.Must(p.t, p.Save(staff))
		},
	} {
		t.Run(cause, func(t *testing.T) {
			t.Parallel()
			state := func(app core.App) string {
				dump, err := store.First(app, store.Column[string], `SELECT concat((SELECT group_concat(sql) FROM sqlite_master WHERE name NOT GLOB 'sqlite_*'),
					(SELECT group_concat(concat(name, fields, createRule, options)) FROM _collections), (SELECT count(*) FROM _migrations))`)
				testkit.Must(t, err)
				return dump
			}
			var before string
			dir := inPocketBase(t, t.TempDir(), func(p plain) {
				use(p)
				before = state(p)
			})
			s := server.New(server.Options{Environ: []string{}, DataDir: dir})
			testkit.Must(t, s.Bootstrap())
			if err := s.RunAllMigrations(); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("got %v", err)
			}
			want(t, "the folder is as it was", state(s) == before, true)
			testkit.Must(t, s.OnTerminate().Trigger(&core.TerminateEvent{App: s}))
			testkit.Must(t, s.ClearBootstrap())
		})
	}
}

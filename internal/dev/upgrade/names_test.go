package upgrade_test

import (
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/schema"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// after is the release's folder once a developer has been at it.
func (r release) after(t *testing.T, use func(p plain)) release {
	t.Helper()
	dir := t.TempDir()
	testkit.Must(t, os.CopyFS(dir, r.folder))
	r.folder = os.DirFS(inPocketBase(t, dir, use))
	return r
}

func TestADeveloperMayHaveTakenEveryNameThatWeHaveAddedSince(t *testing.T) {
	t.Parallel()
	ours, err := schema.Load(testkit.New(t).Server)
	testkit.Must(t, err)

	var theirs []string // each is a query for the rows that have lost their value
	r := lastRelease(t).after(t, func(p plain) {
		for _, c := range ours.Collections {
			old, err := p.FindCollectionByNameOrId(c.Name)
			for _, name := range c.Fields.FieldNames() {
				if err == nil && !c.IsView && old.Fields.GetByName(name) == nil {
					p.edit(c.Name, func(c *core.Collection) { c.Fields.Add(&core.TextField{Name: name}) })
					testkit.Must(t, store.Exec(p, "UPDATE "+c.Name+" SET "+name+" = 'theirs'"))
					if name != "legacy_id" {
						name = "own_" + name
					}
					theirs = append(theirs, c.Name+" WHERE "+name+" != 'theirs'")
				}
			}
		}
		for _, o := range ours.Objects {
			if o.Name == o.Table && !p.HasTable(o.Name) {
				p.edit(o.Name, func(c *core.Collection) { c.Fields.Add(&core.TextField{Name: "note"}) })
				p.add(o.Name, testkit.Body{"note": "theirs"})
				theirs = append(theirs, "(SELECT 1) WHERE NOT EXISTS (SELECT 1 FROM own_"+o.Name+" WHERE note = 'theirs')")
			}
		}
	})

	k := r.open(t)
	wantWhole(t, k)
	want(t, "there are such names", len(theirs) >= 4, true)
	for _, lost := range theirs {
		want(t, lost, k.Count(lost), 0)
	}
	want(t, "accounts that took their value for ours", k.Count("users WHERE _email_key = 'theirs' OR _was_active = 'theirs'"), 0)
	k.Get("/api/profile", r.bearer("mobile")).Expect(http.StatusOK)
}

func TestAFolderThatTheLastReleaseLetBeDamagedIsMended(t *testing.T) {
	t.Parallel()
	r := lastRelease(t).after(t, func(p plain) {
		testkit.Must(t, store.Exec(p, "DROP TRIGGER sessions_deleted; DROP INDEX idx_tokens_spent"))
		p.edit("sessions", func(c *core.Collection) { c.Name = "logins" })
	})
	k := r.open(t)
	wantWhole(t, k)
	want(t, "start-up says so", strings.Contains(k.Printed(), "Restored the collection sessions, which was renamed to logins."), true)
	k.Get("/api/v1/auth/status", r.bearer("v1")).Expect(http.StatusOK)
	k.Post("/api/v1/auth/logout", nil, r.bearer("v1")).Expect(http.StatusOK)
	k.Get("/api/v1/auth/status", r.bearer("v1")).Expect(http.StatusUnauthorized)
}

func TestAFieldOfOursThatADeveloperHasRetypedStaysInUse(t *testing.T) {
	t.Parallel()
	r := lastRelease(t).after(t, func(p plain) {
		p.edit("users", func(c *core.Collection) { c.Fields.RemoveByName("gender") })
		p.edit("users", func(c *core.Collection) {
			c.Fields.Add(&core.TextField{Name: "gender"}, &core.NumberField{Name: "legacy_id"})
		})
	})
	k := r.open(t)
	wantWhole(t, k)
	k.Get("/api/profile", r.bearer("mobile")).Expect(http.StatusOK)
	want(t, "a legacy_id that is no text", k.Count("users WHERE own_legacy_id = 0 AND legacy_id = ''"), 14)
}

func TestAWholeFolderOpensWithoutANote(t *testing.T) {
	t.Parallel()
	for _, k := range []*testkit.Kit{lastRelease(t).open(t), testkit.New(t)} {
		wantWhole(t, k)
		if printed := k.Printed(); strings.Contains(printed, "Restored") || strings.Contains(printed, "Miftah needs") || strings.Contains(printed, "not whole") {
			t.Error(printed)
		}
	}
}

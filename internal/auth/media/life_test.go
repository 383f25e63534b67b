package media_test

import (
	"bytes"
	"errors"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/media"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

type photo struct{ id, path string }

func newPhoto(t *testing.T, k *testkit.Kit, who testkit.Account) photo {
	t.Helper()
	reply := upload(t, k, who, "me.webp", []byte(webP)).Expect(http.StatusOK)
	return photo{reply.Text("data.id"), strings.TrimPrefix(reply.Text("data.url"), k.URL)}
}

func editProfile(k *testkit.Kit, who testkit.Account, body testkit.Body) *testkit.Reply {
	return k.Put("/api/profile", body, who.Auth()).Expect(http.StatusOK)
}

func answers(t *testing.T, k *testkit.Kit, status int, photos ...photo) {
	t.Helper()
	caching := map[int]string{http.StatusOK: "private, max-age=300", http.StatusNotFound: "no-store"}
	for _, p := range photos {
		doors.Equal(t, "caching", k.Get(p.path).Expect(status).Header.Get("Cache-Control"), caching[status])
	}
}

// post is a record of a developer's collection that points at images.
func post(t *testing.T, k *testkit.Kit, cover, inGallery photo) *core.Record {
	t.Helper()
	images, err := k.Server.FindCollectionByNameOrId("media")
	testkit.Must(t, err)
	posts := core.NewBaseCollection("posts")
	posts.Fields.Add(
		&core.RelationField{Name: "cover", CollectionId: images.Id, MaxSelect: 1},
		&core.RelationField{Name: "gallery", CollectionId: images.Id, MaxSelect: 9},
	)
	testkit.Must(t, k.Server.Save(posts))
	record := core.NewRecord(posts)
	record.Load(testkit.Body{"cover": cover.id, "gallery": []string{inGallery.id}})
	testkit.Must(t, k.Server.Save(record))
	return record
}

func storedAt(t *testing.T, k *testkit.Kit, p photo) string {
	t.Helper()
	images, err := k.Server.FindCollectionByNameOrId("media")
	testkit.Must(t, err)
	return filepath.Join(k.Server.DataDir(), "storage", images.Id, p.id, filepath.Base(p.path))
}

func TestUploadsAreStoredWithoutMetadata(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who, superuser := k.SignUp(lina), k.Superuser()
	for format, clean := range pictures(t) {
		for _, trailer := range []int{1, media.InMemory} {
			sent := slices.Concat(clean, bytes.Repeat([]byte("x"), trailer))
			url := upload(t, k, who, "photo", sent).Text("data.url")

			var body bytes.Buffer
			w := multipart.NewWriter(&body)
			part, err := w.CreateFormFile("file", "photo."+format)
			testkit.Must(t, err)
			_, err = part.Write(sent)
			testkit.Must(t, errors.Join(err, w.WriteField("user", who.ID), w.Close()))
			contentType := testkit.Header{Name: "Content-Type", Value: w.FormDataContentType()}
			made := k.Post("/api/collections/media/records", body.Bytes(), contentType, superuser).Expect(http.StatusOK)
			replaced := k.Do(http.MethodPatch, "/api/collections/media/records/"+newPhoto(t, k, who).id, body.Bytes(), contentType, superuser)

			for _, p := range []photo{{filepath.Base(filepath.Dir(url)), url}, {made.Text("id"), made.Text("file")}, {replaced.Text("id"), replaced.Text("file")}} {
				stored, err := os.ReadFile(storedAt(t, k, p))
				testkit.Must(t, err)
				doors.Equal(t, p.path, stored, clean)
			}
		}
	}
}

func TestEarlierImagesAreStrippedByTheirFirstDownloadOrTheHourlyJob(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.SignUp(lina)
	fetched, idle, lost := newPhoto(t, k, who), newPhoto(t, k, who), newPhoto(t, k, who)
	for _, p := range []photo{fetched, idle} {
		testkit.Must(t, os.WriteFile(storedAt(t, k, p), []byte(webP+"at home"), 0o600))
	}
	testkit.Must(t, errors.Join(os.Remove(storedAt(t, k, lost)), store.Exec(k.Server, "INSERT INTO _unstripped SELECT id FROM media")))

	doors.Equal(t, "served", k.Get(fetched.path).Body, webP)
	answers(t, k, http.StatusNotFound, lost)
	testkit.Must(t, k.Server.Core.Media.Sweep(t.Context()))
	stored, err := os.ReadFile(storedAt(t, k, idle))
	testkit.Must(t, err)
	doors.Equal(t, "stored", string(stored), webP)
	doors.Equal(t, "left to strip", k.Count("_unstripped"), 1)
}

func TestAWithdrawnPhotoIsGoneUnlessACollectionPointsAtIt(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.SignUp(lina)
	first, second, cover, inGallery, fresh := newPhoto(t, k, who), newPhoto(t, k, who), newPhoto(t, k, who), newPhoto(t, k, who), newPhoto(t, k, who)
	record := post(t, k, cover, inGallery)

	for _, p := range []photo{cover, inGallery, first, second} {
		editProfile(k, who, testkit.Body{"avatar": p.id})
	}
	answers(t, k, http.StatusNotFound, first)
	answers(t, k, http.StatusOK, second, cover, inGallery, fresh)

	view := core.NewViewCollection("faces")
	view.ViewQuery = "SELECT id, file FROM media"
	testkit.Must(t, k.Server.Save(view))
	answers(t, k, http.StatusNotFound, photo{path: strings.Replace(first.path, "media", "faces", 1)})

	k.Edit(who.ID, testkit.Body{"avatar": ""})
	answers(t, k, http.StatusNotFound, second)
	editProfile(k, who, testkit.Body{"avatar": first.id})
	answers(t, k, http.StatusOK, first)

	k.Post("/api/profile/delete/account", nil, who.Auth()).Expect(http.StatusOK)
	answers(t, k, http.StatusNotFound, first, second, fresh)
	answers(t, k, http.StatusOK, cover, inGallery)

	k.Edit(who.ID, testkit.Body{"deleted_at": ""})
	testkit.Must(t, k.Server.Delete(record))
	answers(t, k, http.StatusOK, first, fresh)
	answers(t, k, http.StatusNotFound, second, cover, inGallery)
}

func TestAFetchedProfileCanBeSentBack(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.Create(user.User{Phone: lina})
	fetch := func() testkit.Body { return k.Get("/api/profile", who.Auth()).Value("data").(map[string]any) }
	doors.Equal(t, "a profile of nulls", editProfile(k, who, fetch()).Value("data"), any(fetch()))

	first, second := newPhoto(t, k, who), newPhoto(t, k, who)
	editProfile(k, who, testkit.Body{"avatar": k.URL + first.path})
	profile := fetch()
	for _, avatar := range []any{profile["avatar"], nil, "", first.path, "https://cdn.example.com/auth" + first.path + "?v=2"} {
		profile["avatar"], profile["remove_avatar"] = avatar, false
		doors.Equal(t, "the avatar", editProfile(k, who, profile).Text("data.avatar"), k.URL+first.path)
	}

	stale := fetch()
	editProfile(k, who, testkit.Body{"avatar": second.id})
	doors.Equal(t, "after a stale copy", editProfile(k, who, stale).Text("data.avatar"), k.URL+second.path)

	theirs := newPhoto(t, k, k.Create(user.User{Email: "omar@example.org"}))
	for _, body := range []testkit.Body{{"avatar": k.URL + theirs.path}, {"avatar": "https://example.com/me.png"}, {"remove_avatar": "perhaps"}} {
		k.Put("/api/profile", body, who.Auth()).Refused(http.StatusUnprocessableEntity, "validation_failed")
	}

	profile = fetch()
	profile["remove_avatar"] = true
	doors.Equal(t, "a removed avatar", editProfile(k, who, profile).Value("data.avatar"), nil)
	answers(t, k, http.StatusNotFound, first, second)
}

func TestUnusedUploadsGoOnlyWithATimeToLive(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who, gone := k.SignUp(lina), k.Create(user.User{Email: "omar@example.org"})
	unused, former, avatar, cover, inGallery := newPhoto(t, k, who), newPhoto(t, k, who), newPhoto(t, k, who), newPhoto(t, k, who), newPhoto(t, k, who)
	restorable := newPhoto(t, k, gone)
	post(t, k, cover, inGallery)
	editProfile(k, who, testkit.Body{"avatar": former.id})
	editProfile(k, who, testkit.Body{"avatar": avatar.id})
	editProfile(k, gone, testkit.Body{"avatar": restorable.id})
	k.Post("/api/profile/delete/account", nil, gone.Auth()).Expect(http.StatusOK)
	k.Advance(time.Minute)
	young := newPhoto(t, k, who)

	k.Advance(7*24*time.Hour - time.Second)
	testkit.Must(t, k.Server.Core.Media.Sweep(t.Context()))
	doors.Equal(t, "images without the setting", k.Count("media"), 7)

	k.Restart(testkit.Env("UPLOAD_TTL=7d"))
	testkit.Must(t, k.Server.Core.Media.Sweep(t.Context()))
	answers(t, k, http.StatusOK, avatar, cover, inGallery, young)
	doors.Equal(t, "left, and restorable", []int{k.Count("media"), k.Count("media WHERE id = ?", restorable.id)}, []int{5, 1})
	doors.Equal(t, "former avatars", k.Count("_former_avatars"), 0)
	testkit.Await(t, "PocketBase removes the unused file", func() bool {
		_, err := os.Stat(storedAt(t, k, unused))
		return errors.Is(err, os.ErrNotExist)
	})
}

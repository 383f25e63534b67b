package upgrade_test

import (
	"net/http"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/directory"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestStoredNamesAreFoundByAnyWord(t *testing.T) {
	t.Parallel()
	k := lastRelease(t).open(t)

	page, err := directory.List(k.Server, directory.Query{Search: "حَدّاد رنا", Page: 1, PerPage: 5}, k.Now())
	testkit.Must(t, err)
	if len(page.Users) != 1 || page.Users[0].Name != "رنا حداد" {
		t.Errorf("found %v", page.Users)
	}
}

func TestAStoredPhotoIsStrippedBeforeItIsServed(t *testing.T) {
	t.Parallel()
	r := lastRelease(t)
	k := r.open(t)

	want(t, "photos to strip", k.Count("_unstripped"), 1)
	k.Get(r.Upload).Expect(http.StatusOK)
	want(t, "photos left to strip", k.Count("_unstripped"), 0)
}

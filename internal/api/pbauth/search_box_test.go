package pbauth_test

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestTheSearchBoxFindsAnySpelling(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	for _, u := range []user.User{
		{Name: "أحمد الحلبي", Phone: "+963944567890"},
		{Name: "فاطمة", Surname: "أحمد", Email: "f@مثال.example"},
		{Name: `Émile "Milo" O'Neil`, Email: "e@xn--mgbh0fb.example", LegacyID: "old-7x"},
	} {
		k.Create(u)
	}
	superuser := k.Superuser()
	list := func(filter, more string) *testkit.Reply {
		return k.Get("/api/collections/users/records?filter="+url.QueryEscape(filter)+more, superuser)
	}
	box := func(typed string) string {
		return strings.ReplaceAll("id?~X||name?~X||surname?~X||phone?~X||email?~X||legacy_id?~X", "X", strconv.Quote(typed))
	}

	for typed, want := range map[string][]float64{
		"احمد": {2, 1}, "احمد فاطمه": {2}, `o'neil "milo" é`: {3}, "0944 567 890": {1}, "old-7x": {3},
		"f@xn--mgbh0fb.example": {2}, "E@مثال.example": {3}, "لحلب": {1}, "nobody": nil, "{:x} [[y]]": nil,
	} {
		var got []float64
		for _, item := range list(box(typed), "&sort=-number").Expect(http.StatusOK).Value("items").([]any) {
			got = append(got, item.(map[string]any)["number"].(float64))
		}
		doors.Equal(t, typed, got, want)
	}

	page := list(box("احمد"), "&sort=number&perPage=1&page=2").Expect(http.StatusOK)
	doors.Equal(t, "the second of two", []any{page.Value("items.0.name"), page.Value("totalItems")}, []any{"فاطمة", 2.0})
	list(box("احمد"), "&sort=nothing").Expect(http.StatusBadRequest)
	doors.Equal(t, "a written filter's matches", list(`name?~"احمد"||phone?~"احمد"`, "").Value("totalItems"), any(0.0))
}

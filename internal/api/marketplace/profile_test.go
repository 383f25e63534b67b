package marketplace_test

import (
	"bytes"
	"image"
	"image/png"
	"mime/multipart"
	"net/http"
	"net/url"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const password = "/api/profile/password/"

func TestChangingThePasswordNeedsTheCurrentOneAndEndsOtherSessions(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	elsewhere := k.Create(user.User{Email: "user@example.com"}).Auth()
	auth := testkit.Bearer(k.Post(login, credentials()).Text("token"))
	change := func(current, next, again string) *testkit.Reply {
		return k.Do(http.MethodPut, password, body{"current_password": current, "new_password": next, "confirm_password": again}, auth)
	}
	const next = "a new password"

	change("", next, next).Is(http.StatusBadRequest, invalid("current_password", "Field 'current_password' is required"))
	change("wrong", next, next).Is(http.StatusBadRequest, invalid("current_password", "The current password is incorrect."))
	change(testkit.Password, "short", "short").Is(http.StatusBadRequest, invalid("new_password", "Password must be at least 8 characters"))
	change(testkit.Password, next, "another").Is(http.StatusBadRequest, invalid("confirm_password", "The two passwords differ"))
	change(testkit.Password, next, next).Is(http.StatusOK, `{"message": "Your password is changed"}`)

	k.Get(me, auth).Expect(http.StatusOK)
	k.Get(me, elsewhere).Expect(http.StatusUnauthorized)
	k.Post(login, credentials()).Expect(http.StatusUnauthorized)
	k.Post(login, doors.With(credentials(), "password", next)).Expect(http.StatusOK)
}

func TestThePasswordPathStillAnswersMobilesGet(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.Create(user.User{Email: "user@example.com"}).Auth()
	for _, apis := range []string{"mobile,marketplace", "mobile"} {
		k.Restart(testkit.Env("APIS=" + apis))
		k.Get(password, auth).Is(http.StatusOK, `{"data": {"is_set": true}, "message": "", "status": "success"}`)
	}
	k.Do(http.MethodPut, password, body{}, auth).Is(http.StatusNotFound, `{"error": "Not found."}`)
}

func TestAnUploadBecomesTheAvatar(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	auth := k.Create(user.User{Email: "user@example.com"}).Auth()
	upload := func(content []byte) *testkit.Reply {
		var sent bytes.Buffer
		form := multipart.NewWriter(&sent)
		part, err := form.CreateFormFile("avatar", "me.png")
		testkit.Must(t, err)
		_, _ = part.Write(content) // a buffer takes it all
		testkit.Must(t, form.Close())
		return k.Post("/api/profile/avatar/", sent.Bytes(), auth, testkit.Header{Name: "Content-Type", Value: form.FormDataContentType()})
	}
	var picture bytes.Buffer
	testkit.Must(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 2, 2))))

	refused := upload([]byte("no image")).Refused(http.StatusBadRequest, "validation_failed")
	doors.Equal(t, "the input that is named", refused.Text("details.avatar.0"), refused.Text("error"))

	link := upload(picture.Bytes()).Expect(http.StatusOK).Text("avatar_url")
	doors.Equal(t, "in the account", k.Get(me, auth).Text("avatar_url"), link)
	doors.Equal(t, "in a login", k.Post(login, credentials()).Text("user.avatar_url"), link)
	parsed, err := url.Parse(link)
	testkit.Must(t, err)
	k.Get(parsed.Path).Expect(http.StatusOK)
}

// Apps know a ban by this sentence, and sign the user out.
func TestABannedAccountIsCalledSuspended(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	a := k.Create(user.User{Email: "user@example.com"})
	k.Edit(a.ID, body{"is_banned": true})
	for _, reply := range []*testkit.Reply{k.Get(me, a.Auth()), k.Post(login, credentials())} {
		reply.Is(http.StatusForbidden, `{"error": "User account is suspended"}`)
	}
}

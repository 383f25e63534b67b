package account_test

import (
	"bytes"
	"image"
	"image/png"
	"net/http"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/tools/filesystem"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func TestSoftDeleteKeepsTheRowAndFreesItsNames(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	names := user.User{Phone: ownerPhone, Email: ownerEmail, Username: "lina"}
	first := a.Create(names)
	elsewhere := a.accountOf(a.call("/api/auth/login", ownerPhone, testkit.Body{"password": testkit.Password, "device_token": "push-1"}))
	a.forget(ownerPhone)
	code := a.Code(ownerPhone)

	a.Post("/api/profile/delete/account", nil, first.Auth()).Expect(http.StatusOK)

	kept := a.User(first.ID)
	wantEqual(t, "deleted at", kept.DeletedAt, a.Now())
	wantEqual(t, "phone", kept.Phone, ownerPhone)
	wantEqual(t, "sessions and devices", a.Count("sessions")+a.Count("devices"), 0)
	a.profile(elsewhere).Refused(http.StatusUnauthorized, "unauthenticated")
	a.login(ownerPhone, testkit.Password).Refused(http.StatusUnauthorized, "invalid_credentials")
	a.reset(ownerPhone, code, rivalPassword).Refused(http.StatusUnprocessableEntity, "code_invalid")

	second := a.Create(names)
	wantEqual(t, "the next number", a.User(second.ID).Number, kept.Number+1)
}

func TestADeletedAccountsPhoneSignsUpAfresh(t *testing.T) {
	t.Parallel()
	a := newMobileApp(t)
	first := a.SignUp(ownerPhone)
	a.Post("/api/profile/delete/account", nil, first.Auth()).Expect(http.StatusOK)

	second := a.accountOf(a.verify(ownerPhone, a.start(ownerPhone, "brand-new-pass")))

	wantEqual(t, "the same account", second.ID == first.ID, false)
	a.login(ownerPhone, "brand-new-pass").Expect(http.StatusOK)
}

func TestDeletedAccountsArePurgedOnlyOnRequestAndInTime(t *testing.T) {
	t.Parallel()
	const day = 24 * time.Hour
	a := newMobileApp(t)
	stays, leaves := a.SignUp(sparePhone), a.SignUp(ownerPhone)
	a.prove(leaves, ownerEmail)

	var picture bytes.Buffer
	testkit.Must(t, png.Encode(&picture, image.NewGray(image.Rect(0, 0, 1, 1))))
	file, err := filesystem.NewFileFromBytes(picture.Bytes(), "me.png")
	testkit.Must(t, err)
	id, err := a.Server.Core.Sessions.Authenticate(leaves.Token)
	testkit.Must(t, err)
	avatar, err := a.Server.Core.Media.Save(t.Context(), id, file)
	testkit.Must(t, err)
	a.Put("/api/profile", testkit.Body{"avatar": avatar.ID}, leaves.Auth()).Expect(http.StatusOK)
	a.login(ownerPhone, rivalPassword).Expect(http.StatusUnauthorized)
	a.enterCode(ownerPhone, "1234567").Expect(http.StatusUnprocessableEntity)
	a.Post("/api/profile/delete/account", nil, leaves.Auth()).Expect(http.StatusOK)
	number := a.User(leaves.ID).Number

	a.Advance(40 * day)
	testkit.Must(t, a.Server.Sweep())
	wantEqual(t, "accounts, by default", a.Count("users"), 2)

	a.Restart(testkit.Env("PURGE_DELETED_AFTER=41d"))
	testkit.Must(t, a.Server.Sweep())
	wantEqual(t, "accounts, a day early", a.Count("users"), 2)

	a.Advance(day)
	testkit.Must(t, a.Server.Sweep())
	wantEqual(t, "the other account", a.Count("users WHERE id = ?", stays.ID), a.Count("users"))
	wantEqual(t, "purges in the trail", a.Count("audit_events WHERE action = 'purged' AND api = 'cron'"), 1)
	wantEqual(t, "entries with its email", a.Count("audit_events WHERE instr(detail, ?)", ownerEmail), 0)
	wantEqual(t, "entries with its phone", a.Count("audit_events WHERE instr(detail, ?)", ownerPhone), 0)
	a.Get(avatar.Path()).Expect(http.StatusNotFound)
	wantEqual(t, "the next number", a.User(a.claim(ownerPhone, "").ID).Number, number+1)
}

package security_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func (w *world) setPassword(auth testkit.Header, from, to string) {
	w.t.Helper()
	w.Put("/api/profile/update-password", body{"current_password": from, "password": to, "password_confirmation": to}, auth).Expect(ok)
}

func TestEachChangeIsToldByEmailWhereOneWasProven(t *testing.T) {
	w := start(t)
	provider, me := w.OAuth2(), w.owner(phone)

	w.change(me.Auth(), email)
	w.told("email_added to " + phone)
	w.setPassword(me.Auth(), testkit.Password, newPassword)
	w.told("password_changed to " + email)
	w.change(me.Auth(), otherPhone)
	w.told("phone_replaced to "+phone, "phone_replaced to "+email)
	w.change(me.Auth(), otherEmail)
	w.told("email_replaced to " + email)

	provider.SignIn("oidc", body{"sub": "1"}, me.Auth()).Expect(ok)
	w.told("link_added to " + otherEmail)
	const links = "/api/collections/_externalAuths/records"
	w.del(links+"/"+w.Get(links, me.Auth()).Text("items.0.id"), me.Auth()).Expect(http.StatusNoContent)
	w.told("link_removed to " + otherEmail)
	w.Edit(me.ID, body{"phone": ""})
	w.told("phone_removed to " + otherEmail)
	w.Post("/api/profile/delete/account", nil, me.Auth()).Expect(ok)
	w.told("account_deleted to " + otherEmail)

	for _, id := range []string{me.ID, w.owner(email).ID} { // the first has been told
		w.del("/api/collections/users/records/"+id, w.Superuser()).Expect(http.StatusNoContent)
	}
	w.told("account_deleted to " + email)
}

func TestAnEmailThatCanBeUndoneNeverStandsInForTheSMS(t *testing.T) {
	w := start(t)
	me := w.owner(phone)
	w.Edit(me.ID, body{"locale": "en"})
	w.goStale()
	w.change(me.Auth(), otherEmail)
	doors.Equal(t, "the SMS says how to undo it", strings.Contains(w.Message(phone), "Reset your password within 7 days"), true)
	w.reset(otherEmail, newPassword)
	w.told("email_added_undo to "+phone, "password_changed_undo to "+phone, "password_changed_undo to "+otherEmail)
}

func TestRemovingAnAddressBeforeAddingAnotherIsToldToo(t *testing.T) {
	w := start(t)
	admin := w.Create(user.User{Email: email, EmailProvenAt: w.Now(), Username: "boss", Role: user.RoleAdmin})
	w.goStale()
	w.Do(http.MethodPatch, fmt.Sprintf("/api/v1/users/%d", w.User(admin.ID).Number), body{"email": nil}, admin.Auth()).Expect(ok)
	w.told("email_replaced_undo to " + email)
}

func TestNoticesAreCappedButTheFirstOfAKindGoes(t *testing.T) {
	w := start(t)
	me := w.owner(email)
	for range 8 {
		w.setPassword(me.Auth(), testkit.Password, testkit.Password)
	}
	doors.Equal(t, "notices", len(w.notices()), 5)
	w.skipNotices()
	doors.EnrolApp(t, w.Kit, me.Auth())
	w.told("factor_added to " + email)

	w.Advance(24 * time.Hour)
	w.setPassword(me.Auth(), testkit.Password, testkit.Password)
	w.told("password_changed to " + email)
}

package security_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const week = 7 * 24 * time.Hour

func (w *world) reachedBy(id, wantPhone, wantEmail string) {
	w.t.Helper()
	u := w.User(id)
	doors.Equal(w.t, "the identifiers", u.Phone+" "+u.Email, wantPhone+" "+wantEmail)
}

func TestAResetTakesAllBackFromATokenThief(t *testing.T) {
	w := start(t)
	provider, me := w.OAuth2(), w.owner(phone)
	w.goStale()

	w.change(me.Auth(), otherEmail)
	w.reset(otherEmail, "the thief's own")
	thief := bearerOf(w.login(otherEmail, "the thief's own"))
	provider.SignIn("oidc", body{"sub": "thief"}, thief).Expect(ok)
	w.change(thief, otherPhone)
	key := doors.NewPasskey(t, w.Client)
	key.Add(thief, true)
	doors.EnrolApp(t, w.Kit, thief)
	w.Create(user.User{Phone: phone}) // he parks the freed number on another account
	w.skipNotices()

	w.Advance(week - time.Second)
	w.reset(phone, newPassword)
	w.reachedBy(me.ID, phone, "")
	w.told("phone_replaced to "+otherPhone, "email_replaced to "+otherEmail, "password_changed to "+phone)
	in := w.login(phone, newPassword)
	doors.Equal(t, "the account", in.Expect(ok).Text("data.id"), me.ID)
	w.hasFactors(bearerOf(in), false, false, 0)
	w.Get("/api/profile", thief).Expect(unknown)
	key.SignIn().Expect(unknown)
	doors.Equal(t, "his link opens it", provider.SignIn("oidc", body{"sub": "thief"}).Text("record.id") == me.ID, false)
	doors.Equal(t, "audit entries", w.Count("audit_events WHERE action = 'undone' AND user = ?", me.ID), 1)
}

func TestWhatEndsTheRightToUndo(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		then  func(w *world, me testkit.Account)
		stays bool
	}{
		"seven days":     {then: func(w *world, _ testkit.Account) { w.Advance(week) }},
		"a login":        {then: func(w *world, _ testkit.Account) { w.login(otherPhone, testkit.Password).Expect(ok) }},
		"a new holder":   {then: func(w *world, _ testkit.Account) { w.byCode(phone).Expect(ok) }},
		"a deletion":     {then: func(w *world, me testkit.Account) { w.Post("/api/profile/delete/account", nil, me.Auth()).Expect(ok) }},
		"a code sign-in": {stays: true, then: func(w *world, _ testkit.Account) { w.byCode(otherPhone).Expect(ok) }},
		"a reauth": {then: func(w *world, me testkit.Account) {
			w.Post("/api/account/reauth", body{"password": testkit.Password}, me.Auth()).Expect(ok)
		}},
		"a login with the owner's next password": {then: func(w *world, me testkit.Account) {
			w.setPassword(me.Auth(), testkit.Password, "the next one")
			w.login(otherPhone, "the next one").Expect(ok)
		}},
		"a login with a thief's password": {stays: true, then: func(w *world, _ testkit.Account) {
			w.reset(otherPhone, "the thief's own")
			w.setPassword(bearerOf(w.login(otherPhone, "the thief's own")), "the thief's own", "and his next")
			w.login(otherPhone, "and his next").Expect(ok)
		}},
		"a later change, and its week": {stays: true, then: func(w *world, me testkit.Account) {
			w.Advance(week - time.Minute)
			w.change(me.Auth(), otherEmail)
			w.Advance(week - time.Minute)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			w := start(t)
			me := w.owner(phone)
			w.goStale()
			w.change(me.Auth(), otherPhone)
			c.then(w, me)
			if code := w.forget(phone); code != "" {
				w.resetWith(phone, code, newPassword).Expect(ok)
			}
			doors.Equal(t, "the old number is back", w.User(me.ID).Phone == phone, c.stays)
		})
	}
}

func TestAFreshChangeIsFinal(t *testing.T) {
	w := start(t)
	w.change(w.owner(phone).Auth(), otherPhone)
	doors.Equal(t, "a code to the old number", w.forget(phone), "")
}

func TestAThiefCannotHideTheCopyOrCancelItsCode(t *testing.T) {
	w := start(t)
	const address = "owner@bücher.example"
	me := w.owner(address)
	w.goStale()
	w.change(me.Auth(), otherEmail)
	w.Post("/api/register", body{"email": "owner@xn--bcher-kva.example", "password": newPassword, "password_confirmation": newPassword}).Expect(http.StatusCreated)

	code := w.forget(address)
	w.reset(otherEmail, "the thief's own")
	w.resetWith(address, code, newPassword).Expect(ok)
	w.reachedBy(me.ID, "", address)
	w.resetWith(address, code, "once more, then").Expect(invalid)
}

func TestAMereClaimUndoesOnlyALockOut(t *testing.T) {
	w := start(t)
	me := w.Create(user.User{Phone: phone})
	w.goStale()
	w.change(me.Auth(), otherEmail)
	doors.Equal(t, "a code to what may be a mistyped number", w.forget(phone), "")

	w.reauthByCode(me.Auth(), otherEmail)
	doors.EnrolApp(t, w.Kit, me.Auth())
	w.reset(phone, newPassword)
	w.reachedBy(me.ID, phone, "")
	doors.Equal(t, "proven", w.User(me.ID).Proven(user.FieldPhone), true)
	w.login(phone, newPassword).Expect(ok)
}

func TestAClaimThatWasProvenSinceUndoesLikeAnyProof(t *testing.T) {
	w := start(t)
	me := w.Create(user.User{Phone: phone})
	w.goStale()
	w.change(me.Auth(), phone)
	w.change(me.Auth(), otherPhone)
	w.reset(phone, newPassword)
	w.reachedBy(me.ID, phone, "")
}

func TestADistrustedClaimUndoesNothing(t *testing.T) {
	w := start(t, "TRUST_CLAIMS=off")
	me := w.Create(user.User{Phone: phone})
	w.goStale()
	w.change(me.Auth(), otherEmail)
	w.reset(otherEmail, newPassword)
	doors.Equal(t, "a code to the claimed number", w.forget(phone), "")
}

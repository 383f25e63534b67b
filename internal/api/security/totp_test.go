package security_test

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image/png"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

func (w *world) hasFactors(auth testkit.Header, twoStep, totp bool, codes int) {
	w.t.Helper()
	w.Get("/api/account/factors", auth).Is(ok, fmt.Sprintf(
		`{"status": "success", "message": "", "data": {"two_step": %t, "totp": %t, "passkeys": [], "recovery_codes_left": %d}}`, twoStep, totp, codes))
}

func TestAnAuthenticatorAppFromEnrolmentToRemoval(t *testing.T) {
	w := start(t, "APP_NAME=سوق: الشام")
	me := w.owner(phone, email)
	elsewhere := bearerOf(w.login(phone, testkit.Password))

	offer := w.Post("/api/account/totp", nil, me.Auth()).Expect(ok)
	uri, err := url.Parse(offer.Text("data.uri"))
	testkit.Must(t, err)
	doors.Equal(t, "the URI", uri.Scheme+"://"+uri.Host+uri.Path+" "+uri.Query().Get("secret"), "otpauth://totp/سوق  الشام:"+phone+" "+offer.Text("data.secret"))
	picture, err := base64.StdEncoding.DecodeString(strings.TrimPrefix(offer.Text("data.qr"), "data:image/png;base64,"))
	testkit.Must(t, err)
	_, err = png.Decode(bytes.NewReader(picture))
	testkit.Must(t, err)

	app := doors.StartApp(t, w.Kit, me.Auth())
	w.hasFactors(me.Auth(), false, false, 0)
	w.Post("/api/account/totp/confirm", body{"code": app.At(0)}, elsewhere).Refused(invalid, "code_invalid")
	w.Post("/api/account/totp/confirm", body{"code": app.At(time.Hour)}, me.Auth()).Refused(invalid, "code_invalid")
	old := doors.RecoveryCodes(t, w.Post("/api/account/totp/confirm", body{"code": app.At(0)}, me.Auth()))
	w.hasFactors(me.Auth(), true, true, 10)
	w.Get("/api/profile", elsewhere).Expect(unknown)
	w.told("factor_added to " + email)

	renewed := doors.RecoveryCodes(t, w.Post("/api/account/recovery-codes", nil, me.Auth()))
	w.login(phone, testkit.Password, old[0]).Refused(invalid, "code_invalid")
	w.login(phone, testkit.Password, renewed[0]).Expect(ok)
	w.hasFactors(me.Auth(), true, true, 9)

	w.del("/api/account/totp", me.Auth()).Expect(ok)
	w.hasFactors(me.Auth(), false, false, 0)
	w.login(phone, testkit.Password).Expect(ok)
	w.del("/api/account/totp", me.Auth()).Refused(http.StatusNotFound, "not_found")
	w.Post("/api/account/recovery-codes", nil, me.Auth()).Refused(invalid, "validation_failed")
	w.told("factor_added to "+email, "factor_removed to "+email)
}

func TestATOTPWorksOnceAndOnlyInItsTime(t *testing.T) {
	w := start(t)
	app := doors.EnrolApp(t, w.Kit, w.owner(phone).Auth())
	w.login(phone, testkit.Password, app.At(0)).Refused(invalid, "code_invalid") // it confirmed the app

	w.Advance(time.Hour)
	w.login(phone, testkit.Password, app.At(-time.Minute)).Refused(invalid, "code_invalid")
	w.login(phone, testkit.Password, app.At(time.Minute)).Refused(invalid, "code_invalid")
	code := app.At(0)
	arabic := strings.Map(func(r rune) rune { return r - '0' + '٠' }, code)
	w.login(phone, testkit.Password, arabic).Expect(ok)
	for _, again := range []string{code, " " + code, code[:3] + " " + code[3:], app.At(-30 * time.Second)} {
		w.login(phone, testkit.Password, again).Refused(invalid, "code_invalid")
	}
	w.login(phone, "a wrong password", app.At(30*time.Second)).Refused(unknown, "invalid_credentials")
	w.login(phone, testkit.Password, app.At(30*time.Second)).Expect(ok)
}

func TestFiftyParallelUsesOfOneSecretSucceedOnce(t *testing.T) {
	w := start(t)
	me := w.owner(phone)
	key := doors.NewPasskey(t, w.Client)
	key.Add(me.Auth(), false)
	app := doors.EnrolApp(t, w.Kit, me.Auth())
	finish := func(token, code string) doors.Call {
		return doors.Call{Path: "/api/auth/mfa", Body: body{"mfa_token": token, "mfa_code": code}}
	}

	for _, code := range []func() string{app.Next, func() string { return app.Recovery[0] }} {
		w.Advance(time.Hour) // the losers have used up the wrong codes
		one := code()
		w.onceInFifty(func(int) doors.Call { return finish(demanded(w.login(phone, testkit.Password)), one) })
	}

	w.Advance(time.Hour)
	token := demanded(w.login(phone, testkit.Password))
	w.onceInFifty(func(i int) doors.Call { return finish(token, app.Recovery[1+i%9]) })
	doors.Equal(t, "recovery codes left", w.Count("_recovery_codes"), 8)

	assertion := key.Assertion()
	w.onceInFifty(func(int) doors.Call { return doors.Call{Path: "/api/auth/passkey/verify", Body: assertion} })
}

func TestTenWrongSecondStepsAnHourWhateverTheDoor(t *testing.T) {
	w := start(t)
	me := w.owner(phone)
	app := doors.EnrolApp(t, w.Kit, me.Auth())
	wrong := app.At(time.Hour)

	w.Post("/api/account/reauth", body{"password": testkit.Password, "mfa_code": wrong}, me.Auth()).Refused(invalid, "code_invalid")
	w.finish(demanded(w.byCode(phone)), "0000-0000-0000").Refused(invalid, "code_invalid")
	guesses := doors.Together(t, w.Client, 30, func(int) doors.Call {
		return doors.Call{Path: "/api/v1/auth/login", Body: body{"username": phone, "password": testkit.Password, "mfa_code": wrong}}
	})
	doors.Equal(t, "guesses that were judged", len(guesses[invalid]), 8)

	w.reset(phone, newPassword)
	w.Restart()
	w.Advance(59 * time.Minute)
	w.finish(demanded(w.byCode(phone)), app.At(0)).Refused(http.StatusTooManyRequests, "too_many_logins")
	w.Advance(time.Minute)
	w.login(phone, newPassword, app.At(0)).Expect(ok)
}

func TestAnMFATokenIsBriefWorksOnceAndDiesAtAReset(t *testing.T) {
	w := start(t)
	app := doors.EnrolApp(t, w.Kit, w.owner(phone).Auth())

	token := demanded(w.login(phone, testkit.Password))
	for _, path := range []string{"/api/profile", "/api/account/factors"} {
		w.Get(path, testkit.Bearer(token)).Expect(unknown)
	}
	w.Post("/api/account/totp", nil, testkit.Bearer(token)).Expect(unknown)
	w.finish(token, app.At(time.Hour)).Refused(invalid, "code_invalid") // a slip costs no new first step
	w.finish(token, app.Next()).Expect(ok)
	w.finish(token, app.Next()).Expect(unknown)

	token = demanded(w.login(phone, testkit.Password))
	w.Advance(5 * time.Minute)
	w.finish(token, app.Next()).Expect(unknown)

	token = demanded(w.login(phone, testkit.Password))
	w.reset(phone, newPassword)
	w.finish(token, app.Next()).Expect(unknown)
	w.finish(demanded(w.login(phone, newPassword)), app.Next()).Expect(ok) // the reset has left the factor
}

func TestTheDatabaseHoldsNoSecondStep(t *testing.T) {
	w := start(t)
	app := doors.EnrolApp(t, w.Kit, w.owner(phone).Auth())
	token := demanded(w.login(phone, testkit.Password))
	const stored = "(SELECT sealed AS v FROM _totp UNION ALL SELECT hash FROM _recovery_codes UNION ALL SELECT id || sealed FROM _tickets)"
	doors.Equal(t, "rows", w.Count(stored), 12)
	for _, secret := range []string{app.Secret, app.Recovery[0], strings.ReplaceAll(app.Recovery[0], "-", ""), token} {
		doors.Equal(t, "rows with "+secret, w.Count(stored+" WHERE instr(CAST(v AS BLOB), CAST(? AS BLOB))", secret), 0)
	}

	w.Restart(testkit.Env("SECRET=" + strings.Repeat("another root secret ", 3)))
	w.login(phone, testkit.Password, app.Next()).Refused(invalid, "code_invalid")
	w.login(phone, testkit.Password, app.Recovery[0]).Refused(invalid, "code_invalid")
}

func TestLostFactorsAreRemovedOnlyByThoseInCharge(t *testing.T) {
	w := start(t)
	me, boss := w.owner(email), w.superAdmin("boss@example.com")
	clerk := w.Create(user.User{Email: "clerk@example.com", Role: user.RoleAdmin})
	setTwoStep := func(on bool) *testkit.Reply {
		return w.Do(http.MethodPatch, "/api/collections/users/records/"+me.ID, body{"two_step": on}, w.Superuser())
	}
	setTwoStep(true).Expect(http.StatusBadRequest)

	for i, remove := range []func() *testkit.Reply{
		func() *testkit.Reply { return w.del(w.factorsOf(me.ID), boss.Auth()) },
		func() *testkit.Reply { return setTwoStep(false) },
	} {
		doors.EnrolApp(t, w.Kit, me.Auth())
		w.skipNotices()
		w.del(w.factorsOf(me.ID), clerk.Auth()).Refused(refused, "forbidden")
		w.del(w.factorsOf(me.ID), me.Auth()).Refused(refused, "forbidden")
		remove().Expect(ok)
		w.hasFactors(me.Auth(), false, false, 0)
		w.told("factor_removed to " + email)
		doors.Equal(t, "audit entries", w.Count("audit_events WHERE action = 'factor_removed' AND user = ?", me.ID), i+1)
	}
	w.goStale()
	w.del(w.factorsOf(me.ID), boss.Auth()).Refused(refused, "reauth_required")
}

func TestASquattersFactorHoldsNothing(t *testing.T) {
	w := start(t)
	squatter := w.Create(user.User{Phone: phone, Email: otherEmail, Name: "Squatter"})
	doors.EnrolApp(t, w.Kit, squatter.Auth())
	doors.Equal(t, "a reset code to the claimed number", w.forget(phone), "")

	in := w.byCode(phone).Expect(ok)
	doors.Equal(t, "a new account", in.Value("data.is_new") == true && in.Text("data.id") != squatter.ID, true)
	w.hasFactors(bearerOf(in), false, false, 0)
	doors.Equal(t, "the squatter's phone", w.User(squatter.ID).Phone, "")
	w.hasFactors(squatter.Auth(), true, true, 10)
}

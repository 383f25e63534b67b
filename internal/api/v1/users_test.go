package v1_test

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

const (
	users = "/api/v1/users"

	// The paths of an office's three accounts.
	superPath, adminPath, ranaPath = users + "/1", users + "/2", users + "/3"

	ranaPhone = "+963944567890"
)

// office is a server with a super admin, an ordinary admin and a client whose phone is proven.
type office struct {
	*testkit.Kit
	super, admin, rana testkit.Account
}

func newOffice(t *testing.T) office {
	k := testkit.New(t, testkit.Env("CODE_COOLDOWN=0s"))
	return office{
		Kit:   k,
		super: k.Create(user.User{Email: "super@example.com", Role: user.RoleAdmin, IsSuper: true}),
		admin: k.Create(user.User{Email: "admin@example.com", Role: user.RoleAdmin}),
		rana:  k.Create(user.User{Name: "Rana", Surname: "Haddad", Email: "rana@example.org", Phone: ranaPhone, PhoneProvenAt: k.Now()}),
	}
}

func (o office) patch(by testkit.Account, path string, form body) *testkit.Reply {
	return o.Do(http.MethodPatch, path, form, by.Auth())
}

func (o office) statusOf(a testkit.Account) *testkit.Reply { return o.Get(status, a.Auth()) }

// ranaShown is a reply with Rana's account, but for the given keys.
func ranaShown(message string, changes body) string {
	shown := body{
		"id": 3, "uuid": "<uuid>", "name": "Rana Haddad", "username": nil, "email": "rana@example.org", "whatsapp": ranaPhone,
		"role": "user", "is_super": false, "status": "active", "active": true, "banned": false, "banned_until": nil, "locale": "ar",
		"email_verified_at": nil, "whatsapp_verified_at": "<time>", "created_at": "<time>", "updated_at": "<time>", "deleted_at": nil,
	}
	for key, value := range changes {
		shown[key] = value
	}
	return doors.JSON(body{"success": true, "message": message, "data": body{"user": shown}})
}

// changes are the routes that change an account, under its path.
func changes() []doors.Call {
	return []doors.Call{
		{Method: http.MethodPut, Body: body{"name": "Changed"}},
		{Method: http.MethodPatch, Body: body{"status": "disabled"}},
		{Method: http.MethodPost, Path: "/ban"},
		{Method: http.MethodPost, Path: "/unban"},
		{Method: http.MethodDelete, Path: "/sessions"},
		{Method: http.MethodPost, Path: "/release-phone"},
		{Method: http.MethodDelete},
		{Method: http.MethodPost, Path: "/restore"},
	}
}

func TestWhoMayChangeWhom(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.Create(user.User{Email: "peer@example.com", Role: user.RoleAdmin})
	for _, path := range []string{users, ranaPath, users + "/99"} {
		o.Get(path).Is(http.StatusUnauthorized, failure("Unauthenticated."))
		o.Get(path, o.rana.Auth()).Is(http.StatusForbidden, failure("This action is unauthorized."))
	}
	o.Get(superPath, o.admin.Auth()).Expect(http.StatusOK)

	for _, c := range changes() {
		o.Do(c.Method, ranaPath+c.Path, c.Body).Expect(http.StatusUnauthorized)
		o.Do(c.Method, ranaPath+c.Path, c.Body, o.rana.Auth()).Expect(http.StatusForbidden)
		for _, other := range []string{superPath, users + "/4"} {
			o.Do(c.Method, other+c.Path, c.Body, o.admin.Auth()).Is(http.StatusForbidden, failure("Only a super admin may do this."))
		}
		for _, unknown := range []string{"/99", "/rana", "/" + o.rana.ID, "/99999999999999999999"} {
			o.Do(c.Method, users+unknown+c.Path, c.Body, o.admin.Auth()).Is(http.StatusNotFound, failure("Not found."))
		}
	}
	for _, c := range changes() {
		o.Do(c.Method, ranaPath+c.Path, c.Body, o.admin.Auth()).Expect(http.StatusOK)
		o.Do(c.Method, users+"/4"+c.Path, c.Body, o.super.Auth()).Expect(http.StatusOK)
	}
}

func TestOnlyASuperAdminPromotes(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.patch(o.admin, adminPath, body{"is_super": true}).Refused(http.StatusForbidden, "forbidden")
	o.patch(o.admin, ranaPath, body{"role": "admin"}).Refused(http.StatusForbidden, "forbidden")
	o.patch(o.admin, adminPath, body{"name": "Me", "role": "admin", "is_super": false}).Expect(http.StatusOK)
	o.patch(o.super, ranaPath, body{"is_super": true}).Is(http.StatusUnprocessableEntity, invalid("is_super", "Only an admin can be a super admin."))

	o.patch(o.admin, adminPath, body{"email": "rana@example.org"}).Expect(http.StatusOK)
	o.patch(o.super, ranaPath, body{"role": "admin"}).Is(http.StatusUnprocessableEntity, invalid("email", "The email has already been taken."))
	o.patch(o.admin, adminPath, body{"email": "admin@example.com"}).Expect(http.StatusOK)

	o.patch(o.super, ranaPath, body{"role": "admin", "is_super": true}).Is(http.StatusOK, ranaShown("User updated", body{"role": "admin", "is_super": true}))
	o.Get(users, o.rana.Auth()).Expect(http.StatusOK)
	o.patch(o.super, ranaPath, body{"role": "provider", "is_super": true}).Is(http.StatusOK, ranaShown("User updated", body{"role": "provider"}))
	for _, role := range []string{"user", "provider"} {
		o.patch(o.super, ranaPath, body{"role": role}).Expect(http.StatusOK)
	}
	doors.Equal(t, "profiles", o.Count("providers WHERE user = ?", o.rana.ID), 1)

	o.patch(o.super, adminPath, body{"role": "user"}).Expect(http.StatusOK)
	o.Get(users, o.admin.Auth()).Expect(http.StatusForbidden)
}

func TestANewProvidersProfileTakesAsMuchOfALongNameAsFits(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	name := strings.Repeat("ر", 200)
	o.Edit(o.rana.ID, body{"name": name, "surname": name})

	o.patch(o.super, ranaPath, body{"role": "provider"}).Expect(http.StatusOK)

	doors.Equal(t, "profiles", o.Count("providers WHERE business_name = ?", name+" "+strings.Repeat("ر", 54)), 1)
}

// removals are the ways in which a super admin could be lost.
func removals() []doors.Call {
	return []doors.Call{
		{Method: http.MethodPatch, Body: body{"role": "user"}},
		{Method: http.MethodPatch, Body: body{"is_super": false}},
		{Method: http.MethodPatch, Body: body{"status": "disabled"}},
		{Method: http.MethodPost, Path: "/ban", Body: body{"until": "2999-01-01"}},
		{Method: http.MethodDelete},
	}
}

func TestTheLastSuperAdminStays(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.Create(user.User{Email: "banned@example.com", Role: user.RoleAdmin, IsSuper: true})
	o.Post(users+"/4/ban", nil, o.super.Auth()).Expect(http.StatusOK)
	o.patch(o.super, superPath, body{"email": nil, "whatsapp": "+963933000000"}).Expect(http.StatusOK)

	for _, c := range append(removals(), doors.Call{Method: http.MethodPost, Path: "/release-phone"}) {
		o.Do(c.Method, superPath+c.Path, c.Body, o.super.Auth()).Is(http.StatusConflict, failure("The last super admin cannot be removed."))
	}
	o.Post(users+"/4/unban", nil, o.super.Auth()).Expect(http.StatusOK)
	o.Do(http.MethodDelete, superPath, nil, o.super.Auth()).Expect(http.StatusOK)
}

func TestParallelRemovalsLeaveOneSuperAdmin(t *testing.T) {
	t.Parallel()
	for name, shift := range map[string]int{"of themselves": 0, "of each other": 1} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const supers = 10
			k := testkit.New(t)
			replies := doors.Together(t, k.Client, supers, func(i int) doors.Call {
				a, c := k.Create(user.User{Username: fmt.Sprint("super", i), Role: user.RoleAdmin, IsSuper: true}), removals()[i%5]
				c.Path, c.Headers = fmt.Sprintf("%s/%d%s", users, (i+shift)%supers+1, c.Path), []testkit.Header{a.Auth()}
				return c
			})
			left := k.Count("users WHERE is_super AND status = 'active' AND NOT is_banned AND deleted_at = ''")
			doors.Equal(t, "removals that were acknowledged", len(replies[http.StatusOK]), supers-left)
			doors.Equal(t, fmt.Sprint(left, " are left"), left == 1 || shift > 0 && left > 1, true)
		})
	}
}

func TestUpdateChangesOnlyWhatDiffers(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	whole := o.Get(ranaPath, o.admin.Auth()).Is(http.StatusOK, ranaShown("User", nil)).Value("data.user")
	before := o.User(o.rana.ID)
	o.Put(ranaPath, whole, o.admin.Auth()).Is(http.StatusOK, ranaShown("User updated", nil))
	o.patch(o.admin, ranaPath, body{"whatsapp": "0944 567 890", "email": "RANA@example.org"}).Expect(http.StatusOK)
	doors.Equal(t, "the account", o.User(o.rana.ID), before)

	o.Create(user.User{Username: "Taken", Phone: "5550102"})
	o.Put(users+"/4", o.Get(users+"/4", o.admin.Auth()).Value("data.user"), o.admin.Auth()).Expect(http.StatusOK)
	for want, form := range map[string]body{
		invalid("username", "The username has already been taken."):                             {"username": "taken", "name": "Lost"},
		invalid("whatsapp", "The whatsapp field format is invalid."):                            {"whatsapp": "12"},
		invalid("email", "The email field must be a string."):                                   {"email": false},
		invalid("status", "The selected status is invalid."):                                    {"status": "pending"},
		invalid("whatsapp", "The account must keep an email, a username or a whatsapp number."): {"whatsapp": nil, "email": ""},
	} {
		o.patch(o.admin, ranaPath, form).Is(http.StatusUnprocessableEntity, want)
	}
	doors.Equal(t, "the account", o.User(o.rana.ID), before)

	o.Edit(o.rana.ID, body{"verified": true})
	o.patch(o.admin, ranaPath, body{"name": "رنا", "username": "rana", "email": "new@example.org", "whatsapp": "0933000000", "locale": "en"}).
		Is(http.StatusOK, ranaShown("User updated", body{
			"name": "رنا", "username": "rana", "email": "new@example.org", "whatsapp": "+963933000000", "locale": "en", "whatsapp_verified_at": nil,
		}))
	o.Message(ranaPhone)
	o.Message("rana@example.org")
	doors.Equal(t, "audited", o.Count("audit_events WHERE action IN ('phone_changed', 'email_changed') AND actor = ? AND api = 'v1'", o.admin.ID), 2)
}

func TestANewPasswordEndsSessions(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	form := body{"password": "a new password", "password_confirmation": "a new password"}
	o.patch(o.admin, ranaPath, form).Expect(http.StatusOK)
	o.statusOf(o.rana).Expect(http.StatusUnauthorized)
	o.Post(login, as(ranaPhone)).Expect(http.StatusUnauthorized)
	o.Post(login, doors.With(as(ranaPhone), "password", "a new password")).Expect(http.StatusOK)

	o.patch(o.admin, adminPath, form).Is(http.StatusUnprocessableEntity, invalid("current_password", "The current password field is required."))
	o.patch(o.admin, adminPath, doors.With(form, "current_password", "wrong")).Expect(http.StatusUnprocessableEntity)
	o.patch(o.admin, adminPath, doors.With(form, "current_password", testkit.Password)).Expect(http.StatusOK)
	o.statusOf(o.admin).Expect(http.StatusOK)
}

func TestBansAndEndedSessionsBiteAtOnce(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.statusOf(o.rana).Expect(http.StatusOK)
	o.Post(ranaPath+"/ban", body{"until": o.Now()}, o.admin.Auth()).
		Is(http.StatusUnprocessableEntity, invalid("until", "The until field must be a time in the future."))
	o.Post(ranaPath+"/ban", body{"until": "later"}, o.admin.Auth()).
		Is(http.StatusUnprocessableEntity, invalid("until", "The until field must be a valid date."))

	until := o.Now().Add(time.Hour)
	o.Post(ranaPath+"/ban", body{"until": until.In(time.FixedZone("", 3*3600))}, o.admin.Auth()).Is(http.StatusOK,
		ranaShown("User banned", body{"active": false, "banned": true, "banned_until": until.Format("2006-01-02T15:04:05.000000Z")}))
	o.statusOf(o.rana).Refused(http.StatusForbidden, "account_banned")
	o.Advance(time.Hour)
	o.statusOf(o.rana).Expect(http.StatusOK)
	o.Get(ranaPath, o.admin.Auth()).Is(http.StatusOK, ranaShown("User", nil))

	o.Post(ranaPath+"/ban", nil, o.admin.Auth()).Is(http.StatusOK, ranaShown("User banned", body{"active": false, "banned": true}))
	o.statusOf(o.rana).Expect(http.StatusForbidden)
	o.Post(ranaPath+"/unban", nil, o.admin.Auth()).Is(http.StatusOK, ranaShown("User unbanned", nil))
	o.statusOf(o.rana).Expect(http.StatusOK)

	o.Do(http.MethodDelete, ranaPath+"/sessions", nil, o.admin.Auth()).Is(http.StatusOK, ranaShown("Sessions ended", nil))
	o.statusOf(o.rana).Expect(http.StatusUnauthorized)
	o.Post(login, as(ranaPhone)).Expect(http.StatusOK)
}

func TestARestoreThatCollidesNamesTheField(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	deleted := o.Do(http.MethodDelete, ranaPath, nil, o.admin.Auth()).
		Is(http.StatusOK, ranaShown("User deleted", body{"active": false, "deleted_at": "<time>"}))
	o.Advance(time.Hour)
	doors.Equal(t, "a second delete", o.Do(http.MethodDelete, ranaPath, nil, o.admin.Auth()).Body, deleted.Body)

	o.SignUp(ranaPhone)
	o.Post(ranaPath+"/restore", nil, o.admin.Auth()).Is(http.StatusUnprocessableEntity, invalid("whatsapp", "The whatsapp has already been taken."))
	sent := o.Count("outbox")
	o.patch(o.admin, ranaPath, body{"whatsapp": "+963933000000"}).Expect(http.StatusOK)
	doors.Equal(t, "messages, to what is now a stranger's number", o.Count("outbox"), sent)

	o.Post(ranaPath+"/restore", nil, o.admin.Auth()).
		Is(http.StatusOK, ranaShown("User restored", body{"whatsapp": "+963933000000", "whatsapp_verified_at": nil}))
	o.statusOf(o.rana).Expect(http.StatusUnauthorized)
	o.Post(login, as("rana@example.org")).Expect(http.StatusOK)
}

func TestAReleasedPhoneOpensANewAccount(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.Post("/api/password/forget", body{"phone": ranaPhone}, testkit.AsClient).Expect(http.StatusOK)
	code, sent := o.Code(ranaPhone), o.Count("outbox")

	o.Post(ranaPath+"/release-phone", nil, o.admin.Auth()).
		Is(http.StatusOK, ranaShown("Phone released", body{"whatsapp": nil, "whatsapp_verified_at": nil}))
	doors.Equal(t, "messages", o.Count("outbox"), sent)
	o.Post("/api/password/reset", body{"phone": ranaPhone, "code": code, "password": "a new password"}, testkit.AsClient).
		Refused(http.StatusUnprocessableEntity, "code_invalid")

	doors.Equal(t, "the new owner's id", o.User(o.SignUp(ranaPhone).ID).Number, 4)
	doors.Equal(t, "Rana's id", o.Post(login, as("rana@example.org")).Text("data.user.id"), "3")
}

func TestListReadsItsParameters(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.Post(adminPath+"/ban", nil, o.super.Auth()).Expect(http.StatusOK)
	o.Do(http.MethodDelete, users+"/"+fmt.Sprint(o.User(o.Create(user.User{Username: "gone"}).ID).Number), nil, o.super.Auth())

	rana := o.Get(ranaPath, o.super.Auth()).Value("data.user")
	page := func(n, size int, more bool, list ...any) string {
		return doors.JSON(body{"success": true, "message": "Users", "data": body{
			"users": append([]any{}, list...), "page": n, "per_page": size, "has_more": more,
		}})
	}
	o.Get(users+"?per_page=1", o.super.Auth()).Is(http.StatusOK, page(1, 1, true, rana))
	o.Get(users+"?page=2", o.super.Auth()).Is(http.StatusOK, page(2, 25, false))
	// A plus that is not escaped arrives as a space.
	for _, query := range []string{"search=0944", "search=%2B963944", "search=+963944", "role=user&status=active&banned=0&deleted=false"} {
		o.Get(users+"?"+query, o.super.Auth()).Is(http.StatusOK, page(1, 25, false, rana))
	}
	doors.Equal(t, "banned", o.Get(users+"?banned=true", o.super.Auth()).Text("data.users.0.id"), "2")
	doors.Equal(t, "deleted", o.Get(users+"?deleted=1", o.super.Auth()).Text("data.users.0.id"), "4")

	o.Get(users+"?role=boss&status=x&banned=maybe&page=0&per_page=101", o.super.Auth()).Is(http.StatusUnprocessableEntity, invalid(
		"role", "The selected role is invalid.", "status", "The selected status is invalid.", "banned", "The banned field must be true or false.",
		"page", "The page field must be between 1 and 100000.", "per_page", "The per page field must be between 1 and 100."))
}

func TestALocaleIsReadByItsLanguage(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	admin := k.Create(alice(user.RoleAdmin))
	for _, c := range [][2]string{{"en_US", "en"}, {"ar-SY", "ar"}, {"EN", "en"}} {
		doors.Equal(t, c[0], k.Do(http.MethodPatch, "/api/v1/users/1", body{"locale": c[0]}, admin.Auth()).Text("data.user.locale"), c[1])
	}
	k.Do(http.MethodPatch, "/api/v1/users/1", body{"locale": "fr-FR"}, admin.Auth()).Expect(http.StatusUnprocessableEntity)
}

package security_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

const exportPath = "/api/account/export"

func TestAnExportNeedsAFreshSession(t *testing.T) {
	w := start(t)
	me := w.owner(phone)
	w.Get(exportPath).Expect(unknown)
	w.goStale()
	w.Get(exportPath, me.Auth()).Refused(refused, "reauth_required")
	doors.Equal(t, "audited", w.Count("audit_events WHERE action = 'exported'"), 0)

	w.Post("/api/account/reauth", body{"password": testkit.Password}, me.Auth()).Expect(ok)
	for lang, word := range map[string]string{"en": "account", "ar": "حسابك"} {
		reply := w.Get(exportPath, me.Auth(), testkit.Header{Name: "Accept-Language", Value: lang}).Expect(ok)
		doors.Equal(t, "speaks "+lang, strings.Contains(reply.Text("message"), word), true)
		doors.Equal(t, "caching", reply.Header.Get("Cache-Control"), "no-store")
	}
	doors.Equal(t, "audited", w.Count("audit_events WHERE action = 'exported' AND user = ?", me.ID), 2)
}

func TestAnExportHasAllOfOnePersonAndNoSecret(t *testing.T) {
	const pushToken = "a-push-token-of-more-than-thirty-two-characters"
	w := start(t)
	users, err := w.Server.FindCollectionByNameOrId(user.Collection)
	testkit.Must(t, err)
	users.Fields.Add(&core.TextField{Name: "city"}, &core.TextField{Name: "note", Hidden: true})
	testkit.Must(t, w.Server.Save(users))

	w.Post("/api/auth/code/send", body{"phone": phone}).Expect(ok) // before the number was this account's
	w.Advance(time.Second)
	stranger := w.SignUp(otherPhone)
	me := w.Create(user.User{Name: "Lina", Role: user.RoleCustomer, Phone: phone, PhoneProvenAt: w.Now()})
	w.Edit(me.ID, body{"city": "Homs", "note": "for staff alone"})
	w.goStale()
	w.change(me.Auth(), email)

	w.reauthByCode(me.Auth(), email)
	w.Put("/api/profile/device", body{"device_token": pushToken, "type": "ios"}, me.Auth()).Expect(ok)
	w.OAuth2().SignIn("oidc", body{"sub": "lina-7"}, me.Auth()).Expect(ok)
	codes := doors.RecoveryCodes(t, doors.NewPasskey(t, w.Client).Add(me.Auth(), true))
	secret := w.Post("/api/account/totp", nil, me.Auth()).Expect(ok).Text("data.secret")
	testkit.Must(t, w.SQL("INSERT INTO media (id, user, file) VALUES ('m1', ?, 'face.png')", me.ID))
	testkit.Must(t, w.SQL(`INSERT INTO outbox (id, recipient, channel, state, payload, created)
		VALUES ('o1', ?1, 'push', 'sent', '"its text"', ?2), ('o2', ?1, 'webhook', 'sent', '{}', ?2)`, me.ID, store.Time(w.Now())))
	w.Post("/api/collections/users/impersonate/"+me.ID, nil, w.Superuser(), testkit.From("198.51.100.7")).Expect(ok)
	testkit.Must(t, w.SQL("DELETE FROM sessions WHERE method = 'impersonation'"))

	reply := w.Get(exportPath, me.Auth(), testkit.From("203.0.113.9")).Expect(ok)
	for path, want := range map[string]string{
		"account.id": me.ID, "account.phone": phone, "account.email": email, "account.city": "Homs", "account.deleted_at": "<nil>",
		"profiles.0.full_name": "Lina", "has_password": "true", "recovery_codes_left": "10", "passkeys.0.two_step": "true",
		"links.0.subject": "lina-7", "undo.0.phone": phone, "devices.0.type": "ios", "sessions.0.method": "sign_up",
		"uploads.0.url": doors.PasskeyURL + "/api/files/media/m1/face.png", "messages.0.to": email, "events.0.action": "sign_up",
		"exported_at": w.Now().Format("2006-01-02T15:04:05.000000Z"),
	} {
		doors.Equal(t, path, fmt.Sprint(reply.Value("data."+path)), want)
	}
	for _, wanted := range []string{`"channel":"push"`, `"by_admin":true`, `"ip":"203.0.113.9"`} {
		doors.Equal(t, "has "+wanted, strings.Contains(reply.Body, wanted), true)
	}

	stored, err := store.All(w.Server, store.Column[string],
		"SELECT password FROM users UNION SELECT tokenKey FROM users UNION SELECT id FROM _tokens UNION SELECT credential ->> 'publicKey' FROM _passkeys")
	testkit.Must(t, err)
	others := []string{stranger.ID, otherPhone, "root@example.com", "198.51.100.7", "for staff alone", "its text", "webhook", `"to":"` + phone + `","channel":"sms","kind":"sign_in"`}
	for _, kept := range slices.Concat(stored, codes, others, []string{me.Token, pushToken, secret}) {
		doors.Equal(t, "holds "+kept, strings.Contains(reply.Body, kept), false)
	}
}

func TestAnExportTellsNothingOfANumberThatIsOnlyClaimed(t *testing.T) {
	w := start(t)
	me := w.Create(user.User{Phone: phone, Email: email, EmailProvenAt: w.Now()})
	w.Post("/api/auth/code/send", body{"phone": phone}).Expect(ok)
	doors.Equal(t, "messages", fmt.Sprint(w.Get(exportPath, me.Auth()).Expect(ok).Value("data.messages")), "[]")
}

func TestEachTableThatNamesAnAccountIsExportedOrKnownToStayOut(t *testing.T) {
	w := start(t)
	known := strings.Fields(`customers providers sessions devices media audit_events _passkeys _totp _recovery_codes _undo`)
	known = append(known, "_codes", "_tickets")                                                     // secrets under way
	known = append(known, "_changes", "_last_codes", "_notices", "_wrong_steps", "_blocked_purges") // counts and marks of what is exported
	tables, err := store.All(w.Server, store.Column[string],
		"SELECT t.name FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' AND c.name = 'user'")
	testkit.Must(t, err)
	doors.Equal(t, "found sessions", slices.Contains(tables, "sessions"), true)
	for _, table := range tables {
		if !slices.Contains(known, table) {
			t.Errorf("%s is about accounts: add it to package dossier, or say here why not", table)
		}
	}
}

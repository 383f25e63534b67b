package push_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/fcmtest"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const (
	phone        = "+963944567890"
	serviceToken = "service-token-of-the-tests"
)

type body = testkit.Body

type world struct {
	*testkit.Kit
	fcm  *fcmtest.Server
	lina string
}

// start has one account, which wants notifications and has no device yet.
func start(t *testing.T) *world {
	t.Helper()
	t.Parallel()
	w := &world{fcm: fcmtest.Start(t)}
	w.Kit = testkit.New(t, testkit.Env(w.fcm.Env()...), testkit.Env("SERVICE_TOKEN="+serviceToken))
	w.lina = w.Create(user.User{Phone: phone, Notify: true}).ID
	return w
}

func (w *world) signIn(phone, kind, pushToken string) testkit.Header {
	reply := w.Post("/api/auth/login", body{"phone": phone, "password": testkit.Password, "type": kind, "device_token": pushToken}, testkit.AsClient)
	return testkit.Bearer(reply.Expect(http.StatusOK).Text("data.token"))
}

func (w *world) push(fields body, headers ...testkit.Header) *testkit.Reply {
	if _, given := fields["user"]; !given {
		fields["user"] = w.lina
	}
	return w.Post("/api/push", fields, append(headers, testkit.Bearer(serviceToken))...)
}

func TestAPushReachesEachDeviceThatFCMServes(t *testing.T) {
	w := start(t)
	w.signIn(phone, "android", "android-token")
	w.push(body{"title": "طلبك جاهز", "body": `<b>"7"</b>`, "data": body{"order": 7, "paid": true, "note": "ok", "gone": nil}}).Is(http.StatusOK,
		`{"status":"success","message":"The notification is on its way.","data":{"devices":1,"skipped":0,"reason":null}}`)
	m := w.fcm.Next()
	if m.Token != "android-token" || m.Notification.Title != "طلبك جاهز" || m.Notification.Body != `<b>"7"</b>` ||
		len(m.Data) != 3 || m.Data["order"]+m.Data["paid"]+m.Data["note"] != "7trueok" {
		t.Errorf("got %+v", m)
	}

	w.signIn(phone, "ios", "ios-token")
	w.signIn(phone, "huawei", "huawei-token")
	w.push(body{"user": strings.ToUpper(w.lina), "title": "Hi", "data": []string{}}, testkit.Arabic).Is(http.StatusOK,
		`{"status":"success","message":"تم تخطي أجهزة هواوي لأن FCM لا يصل إليها.","data":{"devices":2,"skipped":1,"reason":"huawei"}}`)
	w.Until("outbox WHERE state = 'sent' AND provider = 'fcm' AND ref != '' AND payload NOT LIKE '%-token%'", 3)
	if got := w.fcm.Next().Token + w.fcm.Next().Token; len(got) != len("android-tokenios-token") || w.fcm.Unread() > 0 {
		t.Errorf("got %s", got)
	}
}

func TestTheReplySaysWhyNobodyGetsIt(t *testing.T) {
	w := start(t)
	expect := func(important bool, want string) {
		t.Helper()
		w.push(body{"title": "Hi", "important": important}).Is(http.StatusOK, `{"status":"success","message":"<text>","data":`+want+`}`)
	}
	expect(true, `{"devices":0,"skipped":0,"reason":"no_devices"}`)
	w.signIn(phone, "android", "android-token")
	w.Edit(w.lina, body{"is_notify": false})
	expect(false, `{"devices":0,"skipped":1,"reason":"notifications_off"}`)
	expect(true, `{"devices":1,"skipped":0,"reason":null}`)
	w.fcm.Next()

	w.Edit(w.lina, body{"is_banned": true})
	expect(true, `{"devices":0,"skipped":1,"reason":"banned"}`)
	w.Edit(w.lina, body{"is_banned": false, "status": "disabled"})
	expect(true, `{"devices":0,"skipped":1,"reason":"inactive"}`)
	w.Until("outbox", 1)
}

func TestWhatHappensBeforeAPushLeavesCounts(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		meanwhile func(w *world, own testkit.Header)
		want      string
	}{
		"nothing":   {func(*world, testkit.Header) {}, "state = 'sent'"},
		"is_notify": {func(w *world, _ testkit.Header) { w.Edit(w.lina, body{"is_notify": false}) }, "state = 'dropped' AND error = 'notifications_off'"},
		"a ban":     {func(w *world, _ testkit.Header) { w.Edit(w.lina, body{"is_banned": true}) }, "state = 'dropped' AND error = 'banned'"},
		"a day":     {func(w *world, _ testkit.Header) { w.Advance(24 * time.Hour) }, "state = 'dropped' AND error LIKE 'expired%'"},
		"a logout": {func(w *world, own testkit.Header) {
			w.Post("/api/logout", nil, own).Expect(http.StatusOK)
		}, "state = 'dropped' AND error = 'signed_out'"},
		"another account on the device": {func(w *world, _ testkit.Header) {
			w.Create(user.User{Phone: "+963944567891", Notify: true})
			w.signIn("+963944567891", "android", "android-token")
		}, "state = 'dropped' AND error = 'signed_out'"},
	} {
		t.Run(name, func(t *testing.T) {
			w := start(t)
			own := w.signIn(phone, "android", "android-token")
			w.fcm.Refuse(fcmtest.Refusal{Status: http.StatusServiceUnavailable, Code: "UNAVAILABLE"})
			w.push(body{"title": "Hi"}).Expect(http.StatusOK)
			w.Until("outbox WHERE state = 'waiting' AND attempts = 1", 1)
			w.fcm.Next()

			c.meanwhile(w, own)
			w.fcm.Refuse(fcmtest.Refusal{})
			w.Advance(15 * time.Second)
			w.Until("outbox WHERE "+c.want, 1)
			if sent := w.fcm.Unread() > 0; sent != (name == "nothing") {
				t.Errorf("sent: %t", sent)
			}
		})
	}
}

func TestOnlyATokenThatFCMCallsDeadIsSwitchedOff(t *testing.T) {
	w := start(t)
	own := w.signIn(phone, "android", "android-token")
	for i, refusal := range []fcmtest.Refusal{{Status: http.StatusForbidden, Code: "SENDER_ID_MISMATCH"}, {Status: http.StatusNotFound, Code: "UNREGISTERED"}} {
		w.fcm.Refuse(refusal)
		w.push(body{"title": "Hi"}).Expect(http.StatusOK)
		w.Until("outbox WHERE state = 'failed' AND attempts = 1", i+1)
	}
	if got := w.push(body{"title": "Hi"}).Text("data.reason"); got != "no_devices" {
		t.Errorf("got %s", got)
	}

	w.Put("/api/profile/device", body{"device_token": "fresh-token"}, own).Expect(http.StatusOK)
	if got := w.push(body{"title": "Hi"}).Text("data.devices"); got != "1" {
		t.Errorf("with a new token, %s devices", got)
	}
}

func TestOnlyAServiceOrAnAdminMayPush(t *testing.T) {
	w := start(t)
	own, hi := w.signIn(phone, "android", "android-token"), body{"user": w.lina, "title": "Hi"}
	w.Post("/api/push", hi).Refused(http.StatusUnauthorized, "unauthenticated")
	w.Post("/api/push", hi, testkit.Bearer(serviceToken+"x")).Refused(http.StatusUnauthorized, "unauthenticated")
	w.Post("/api/push", hi, own).Refused(http.StatusForbidden, "forbidden")
	w.Post("/api/push", hi, w.Create(user.User{Email: "admin@example.com", Role: user.RoleAdmin}).Auth()).Expect(http.StatusOK)
	for range 2 {
		w.push(hi, testkit.Header{Name: "Idempotency-Key", Value: "order-7"}).Expect(http.StatusOK)
	}
	w.Until("outbox", 2)

	w.Restart(testkit.Env("FCM_URL=", "FCM_CREDENTIALS_FILE="))
	if got := w.push(hi).Refused(http.StatusNotFound, "not_found").Text("message"); !strings.Contains(got, "MIFTAH_FCM_CREDENTIALS_FILE") {
		t.Errorf("without FCM: %s", got)
	}
}

func TestABadPushIsRefusedWithItsCause(t *testing.T) {
	w := start(t)
	w.signIn(phone, "android", "android-token")
	for want, fields := range map[string]body{
		"user field is required":     {"user": nil, "title": "Hi"},
		"an account's UUID":          {"user": 1, "title": "Hi"},
		"Give a title":               {"title": " "},
		"longer than 4096 bytes":     {"body": strings.Repeat("ن", 2048)},
		"values are strings":         {"data": body{"order": body{"id": 7}}},
		"must be an object":          {"data": "order=7"},
		`not allow the key "from"`:   {"data": body{"from": "us"}},
		"important field must be tr": {"title": "Hi", "important": "very"},
	} {
		if got := w.push(fields).Refused(http.StatusUnprocessableEntity, "validation_failed").Text("message"); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	w.push(body{"user": "00000000-0000-4000-8000-000000000000", "title": "Hi"}).Is(http.StatusNotFound,
		`{"status":"fail","message":"No account has this id.","data":null}`)
	w.Until("outbox", 0)
}

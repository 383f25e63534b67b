package security_test

import (
	"encoding/csv"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/doors"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
	"github.com/miftah-auth/miftah/internal/transfer"
)

func (n native) telegram(number string, headers ...testkit.Header) *testkit.Reply {
	return n.signIn("telegram", body{"sub": number, "phone_number": number[1:], "phone_number_verified": true}, headers...)
}

// phoneOf says what an account has for a phone, and on whose word.
func (n native) phoneOf(id string) string {
	switch u := n.User(id); {
	case u.PhoneVouched():
		return "vouched " + u.Phone
	case u.Proven(user.FieldPhone):
		return "proven " + u.Phone
	default:
		return u.Phone
	}
}

func TestTelegramGivesAFreeNumberWithNoSMS(t *testing.T) {
	n := startNative(t)
	in := n.telegram(phone)
	id, auth := in.Text("data.id"), bearerOf(in)
	doors.Equal(t, "the phone", n.phoneOf(id), "vouched "+phone)
	doors.Equal(t, "messages", n.Count("outbox"), 0)
	record := "/api/collections/users/records/" + id
	doors.Equal(t, "it shows as verified", n.Get(record, auth).Text("phone_verified_at") != "", true)

	users, err := n.Server.FindCollectionByNameOrId(user.Collection)
	testkit.Must(t, err)
	users.UpdateRule = new("id = @request.auth.id")
	testkit.Must(t, n.Server.Save(users))
	n.Do(http.MethodPatch, record, body{"_vouched_at": ""}, auth).Expect(ok)
	doors.Equal(t, "after its holder's edit", n.phoneOf(id), "vouched "+phone)

	for sub, claims := range map[string]body{
		"unverified": {"phone_number": otherPhone[1:], "phone_number_verified": false},
		"no number":  {"phone_number": "88801234567", "phone_number_verified": true},
	} {
		doors.Equal(t, sub, n.signIn("telegram", doors.With(claims, "sub", sub)).Expect(ok).Value("data.phone"), nil)
	}
}

func TestTelegramProvesOnlyTheCallersOwnOrAFreeNumber(t *testing.T) {
	n := startNative(t)
	const third, fourth = "+963955000303", "+963966000404"
	claimant := n.Create(user.User{Phone: phone})
	n.telegram(phone).Refused(invalid, "validation_failed")
	for _, c := range []struct {
		caller       testkit.Account
		number, want string
	}{
		{claimant, phone, "vouched " + phone},
		{n.owner(email), otherPhone, "vouched " + otherPhone},
		{n.owner(third), third, "proven " + third},
		{n.Create(user.User{Phone: "+963988000505"}), fourth, "+963988000505"},
	} {
		doors.Equal(t, "the account", n.telegram(c.number, c.caller.Auth()).Text("data.id"), c.caller.ID)
		doors.Equal(t, "its phone", n.phoneOf(c.caller.ID), c.want)
	}

	other := n.owner(otherEmail)
	n.signIn("telegram", body{"phone_number": phone[1:], "phone_number_verified": true}, other.Auth()).Expect(ok)
	doors.Equal(t, "another's number", []string{n.phoneOf(other.ID), n.phoneOf(claimant.ID)}, []string{"", "vouched " + phone})
}

func TestAGuestsFirstCodeTakesAllThatTelegramsHolderHad(t *testing.T) {
	n := startNative(t)
	in := n.telegram(phone)
	n.setPassword(bearerOf(in), "", testkit.Password)
	doors.Equal(t, "the account", n.byCode(phone).Text("data.id"), in.Text("data.id"))

	doors.Equal(t, "the phone", n.phoneOf(in.Text("data.id")), "proven "+phone)
	n.Get("/api/profile", bearerOf(in)).Expect(unknown)
	n.login(phone, testkit.Password).Expect(unknown)
	n.telegram(phone).Expect(invalid)
}

func TestACodeWhileSignedInSettlesTheNumberAndKeepsTheLink(t *testing.T) {
	n := startNative(t)
	first, second := n.telegram(phone), n.telegram(otherPhone)
	n.change(bearerOf(first), phone)
	n.Post("/api/auth/code/send", body{"phone": otherPhone}).Expect(ok)
	n.Post("/api/auth/code/verify", body{"phone": otherPhone, "code": n.Code(otherPhone)}, bearerOf(second)).Expect(ok)
	for number, in := range map[string]*testkit.Reply{phone: first, otherPhone: second} {
		id := in.Text("data.id")
		doors.Equal(t, "the accounts", []string{n.byCode(number).Text("data.id"), n.telegram(number).Text("data.id")}, []string{id, id})
		doors.Equal(t, "the phone", n.phoneOf(id), "proven "+number)
	}
}

func TestTheSIMsHolderNeverOpensAnAccountWithAProvenEmail(t *testing.T) {
	n := startNative(t)
	me := n.owner(email)
	n.telegram(phone, me.Auth()).Expect(ok)
	n.goStale()
	n.change(me.Auth(), otherEmail) // which can be undone, but not through the phone
	doors.Equal(t, "a reset code", n.forget(phone), "")
	n.reset(email, newPassword)
	doors.Equal(t, "the phone after an undo", n.phoneOf(me.ID), phone)

	n.telegram(phone, bearerOf(n.login(email, newPassword))).Expect(ok)
	doors.Equal(t, "a code sign-in", n.byCode(phone).Value("data.is_new"), true)
	doors.Equal(t, "what is left", []string{n.telegram(phone).Text("data.id"), n.phoneOf(me.ID)}, []string{me.ID, ""})
}

func TestAResetThroughAVouchedPhoneUndoesAThiefsChanges(t *testing.T) {
	n := startNative(t)
	in := n.telegram(phone)
	n.goStale()
	n.change(bearerOf(in), otherPhone)
	n.setPassword(bearerOf(in), "", testkit.Password)
	n.reset(phone, newPassword)
	doors.Equal(t, "the phone", n.phoneOf(in.Text("data.id")), "proven "+phone)
}

func TestAnExportDoesNotTurnTelegramsWordIntoAProof(t *testing.T) {
	n := startNative(t)
	n.telegram(phone).Expect(ok)
	n.owner(otherPhone)
	var out strings.Builder
	_, err := transfer.ExportUsers(t.Context(), n.Server.Transfer(), &out, transfer.ExportOptions{})
	testkit.Must(t, err)
	rows, err := csv.NewReader(strings.NewReader(out.String())).ReadAll()
	testkit.Must(t, err)
	at := slices.Index(rows[0], "phone_verified_at")
	doors.Equal(t, "which is proven", []bool{rows[1][at] != "", rows[2][at] != ""}, []bool{false, true})
}

func TestASignUpThatWaitsNeitherBarsTelegramNorLosesItsCode(t *testing.T) {
	n := startNative(t)
	n.Post("/api/auth/register", body{"phone": phone, "password": testkit.Password}, testkit.AsClient).Expect(ok)
	code, id := n.Code(phone), n.telegram(phone).Text("data.id")
	doors.Equal(t, "the phone", n.phoneOf(id), "vouched "+phone)
	signedUp := n.Post("/api/auth/verify", body{"phone": phone, "code": code}, testkit.AsClient).Text("data.id")
	doors.Equal(t, "after the code", []string{n.phoneOf(id), n.phoneOf(signedUp)}, []string{"", "proven " + phone})
}

func TestAFirstProofTakesTheMakersRightToUndoToo(t *testing.T) {
	n := startNative(t)
	maker := n.Create(user.User{Email: otherEmail})
	n.goStale()
	n.telegram(phone, maker.Auth()).Expect(ok)
	doors.Equal(t, "the account", n.byCode(phone).Text("data.id"), maker.ID)
	doors.Equal(t, "a reset code for its maker", n.forget(otherEmail), "")
}

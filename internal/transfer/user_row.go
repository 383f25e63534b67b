package transfer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/pocketbase/pocketbase/tools/security"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/text/email"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// account is a row of a users table. Its ID and Number are empty if the row has none.
type account struct {
	user.User
	inactive    bool
	emailShown  bool
	location    string
	profileName string
	contact     string

	// These hold where a table says so without a date, too.
	deleted, phoneProven, emailProven bool
}

// storedColumns are the staged columns that go into users as they are.
const storedColumns = "number, id, legacy_id, name, surname, phone, email, _email_key, username, password, role, is_super, status, is_banned, " +
	"banned_until, deleted_at, phone_verified_at, email_verified_at, verified, passed_over, locale, is_notify, date_of_birth, " +
	"gender, location, emailVisibility, tokenKey, created, updated"

func (u *users) columns() []string {
	own := "old_id INTEGER, uuid_mark INTEGER, email_mark INTEGER, phone_mark INTEGER, row_mark INTEGER, profile_name, contact, "
	return append(strings.Split(own+storedColumns, ", "), u.custom.stagedColumns()...)
}

func (u *users) values(r *row) []any {
	a := u.read(r)
	oldID := a.Number
	if !r.has(fieldID) { // --map may have set it aside, and its tokens still bear it
		oldID, _ = table.Int(r.from.Get(string(fieldID)))
	}
	uuidMark, emailMark, phoneMark, rowMark := a.marks()
	u.complete(&a)

	// New ids and keys rise, so that their indexes grow at one end.
	rising := uuid.Must(uuid.NewV7()).String()
	tokenKey := rising[:8] + rising[9:13] + rising[14:18] + security.RandomString(40)
	return append([]any{
		oldID, uuidMark, emailMark, phoneMark, rowMark, a.profileName, a.contact,
		a.Number, cmp.Or(a.ID, rising), a.LegacyID, a.Name, a.Surname, a.Phone, a.Email, user.EmailKeyOf(a.Email), a.Username, a.PasswordHash,
		string(a.Role), a.IsSuper, string(a.Status), a.IsBanned,
		stamp(a.BannedUntil), stamp(a.DeletedAt), stamp(a.PhoneProvenAt), stamp(a.EmailProvenAt), a.Proven(user.FieldEmail),
		string(a.PassedOver), a.Locale, a.Notify, a.DateOfBirth, a.Gender,
		a.location, a.emailShown, tokenKey, stamp(a.Created), stamp(a.Updated),
	}, u.custom.values(r)...)
}

func (u *users) read(r *row) (a account) {
	u.readIDs(r, &a)
	u.readRole(r, &a)
	u.readStanding(r, &a)

	u.readIdentifiers(r, &a)
	u.readPassword(r, &a)
	u.readProfile(r, &a)
	a.phoneProven, a.PhoneProvenAt = r.event(fieldPhoneProven)
	a.emailProven, a.EmailProvenAt = r.event(fieldEmailProven)
	if a.PassedOver = user.Field(r.word(fieldPassedOver)); !slices.Contains([]user.Field{"", user.FieldPhone, user.FieldEmail}, a.PassedOver) {
		r.refuse(fieldPassedOver, "%s is neither phone nor email", quote(r.word(fieldPassedOver)))
	}
	a.Created, a.Updated = r.time(fieldCreated), r.time(fieldUpdated)
	return a
}

func (u *users) readIdentifiers(r *row, a *account) {
	if u.origin == fromSupabase && a.deleted { // it overwrites a deleted account's phone and email with digests
		return
	}
	before := len(r.findings)
	u.readPhones(r, a)
	a.Username, a.Email = r.word(fieldUsername), email.Clean(r.word(fieldEmail))
	if u.ours { // as it was stored, so that no mail goes to another box
		a.Username, a.Email = strings.TrimSpace(r.cells[fieldUsername]), strings.ToLower(r.word(fieldEmail))
	}
	r.limited(fieldUsername, a.Username, maxText)
	if a.Email != "" && !email.Valid(a.Email) {
		r.refuse(fieldEmail, "%s is not an email address", quote(r.word(fieldEmail)))
		a.Email = ""
	}
	if len(r.findings) > before || a.Phone+a.Email+a.Username != "" || a.deleted || u.ours {
		return
	}
	if anonymous, _ := table.Bool(r.from.Get("is_anonymous")); anonymous || u.origin != anywhere {
		r.findings = append(r.findings, finding{skipped, "", "the account is anonymous: it has no phone or email to sign in with"})
		return
	}
	r.findings = append(r.findings, finding{
		invalid, r.heading(fieldPhone, fieldPhoneNumber, fieldWhatsApp, fieldEmail, fieldUsername),
		"the row has no phone, email or username to sign in with",
	})
}

func (u *users) readIDs(r *row, a *account) {
	old := r.id(fieldID)
	a.Number, a.ID, a.LegacyID = old.number, old.uuid, cmp.Or(old.legacy, r.limited(fieldLegacyID, r.word(fieldLegacyID), maxText))
	text := r.word(fieldUUID)
	if text == "" {
		return
	}
	switch id, err := uuid.Parse(text); {
	case u.ours && user.IsAdoptedID(text):
		a.ID = text
	case err != nil:
		r.refuse(fieldUUID, "%s is not a UUID", quote(text))
	case a.ID != "" && a.ID != id.String():
		r.refuse(fieldUUID, "the row has two different UUIDs; ignore one with --map %s=-", r.headings[fieldUUID])
	default:
		a.ID = id.String()
	}
}

// marks are how a later run knows the row, whatever has become of its account.
func (a *account) marks() (id, email, phone, whole int64) {
	id, email, phone = mark(a.ID), mark(a.Email), mark(a.Phone)
	if email == 0 && phone == 0 {
		email = mark("username " + strings.ToLower(a.Username))
	}
	switch {
	case a.Number != 0:
	case a.ID != "":
		whole = id
	case a.LegacyID != "":
		whole = mark("legacy " + a.LegacyID)
	case a.deleted || a.inactive: // such rows may share all their identifiers
		whole = mark(fmt.Sprintf("%s %d %d %s %s %s", a.Class(), email, phone, stamp(a.DeletedAt), stamp(a.Created), a.PasswordHash))
	default:
		whole = mark(fmt.Sprintf("%s %d %d", a.Class(), email, phone))
	}
	return id, email, phone, whole
}

// complete fills in the dates and the proofs that the row does not give.
func (u *users) complete(a *account) {
	a.Created = cmp.Or(a.Created, u.now)
	a.Updated = cmp.Or(a.Updated, a.Created)

	if a.deleted {
		a.DeletedAt = cmp.Or(a.DeletedAt, u.now)
	}

	// No SMS reaches an admin, so a proven phone would only bar a reset by email.
	if a.phoneProven || !a.IsAdmin() && (u.proof.firebase || u.proof.phones && a.Status != user.Pending || u.proof.activePhones && !a.inactive) {
		a.PhoneProvenAt = cmp.Or(a.PhoneProvenAt, a.Created)
	}
	if a.emailProven || u.proof.emails && a.Status != user.Pending {
		a.EmailProvenAt = cmp.Or(a.EmailProvenAt, a.Created)
	}
	if a.Phone == "" {
		a.PhoneProvenAt = time.Time{}
	}
	if a.Email == "" {
		a.EmailProvenAt = time.Time{}
	}
}

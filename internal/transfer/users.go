package transfer

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/auth/password"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// factorPattern fits the key of a column in which another system keeps a second factor.
var factorPattern = regexp.MustCompile(`two(factor|step)|2fa|mfa|totp`)

// UserOptions are the flags of "import users".
type UserOptions struct {
	Options
	Inactive  string   // pending or disabled; empty to go by the table
	Proven    []string // phone, email or none; empty to go by the table
	Roles     []string // THEIRS=OURS
	Countries []string // THEIRS=ISO, or ISO for numbers that have no code
	AdminIf   string   // a column
	Statuses  []string // THEIRS=OURS
	DialCodes bool     // a number without a plus may start with its dial code

	FirebaseHash string // the path of the project's hash parameters
}

// users is the subject of an import of accounts.
type users struct {
	app    core.App
	source *source
	now    time.Time
	custom *customFields

	ours      bool // the file is our own export
	origin    origin
	firebase  *password.FirebaseProject
	inactive  user.Status
	proof     proof
	roles     map[string]user.Role
	statuses  map[string]standing
	bars      bars
	countries countries
	dialCodes bool
	tenDigits bool // its phones are the syrian API's
	adminIf   string

	staff int64 // rows that Django lets into its admin site, and we take as clients

	strayHashes       string // a column of password hashes, in a table that seems to have none
	needsFirebaseHash bool
}

// proof says which identifiers count as proven, beyond those with a date of proof.
type proof struct{ activePhones, firebase, phones, emails bool }

// ImportUsers reads another system's users table, or our own export.
func ImportUsers(ctx context.Context, c Deps, opts UserOptions) error {
	u := &users{app: c.App, now: c.Now(), adminIf: opts.AdminIf, dialCodes: opts.DialCodes}
	var err error
	if u.roles, err = readRoles(opts.Roles); err != nil {
		return err
	}
	if u.statuses, err = readStatuses(opts.Statuses); err != nil {
		return err
	}
	if u.countries, err = readCountries(opts.Countries); err != nil {
		return err
	}
	if u.custom, err = findCustomFields(c.App); err != nil {
		return err
	}
	if u.source, err = openSource(ctx, opts.Options, slices.Concat(userTerms(), u.custom.terms(), otherTerms()), fieldPassword); err != nil {
		return err
	}
	defer u.source.file.Close()
	if err := u.settle(opts); err != nil {
		return err
	}
	j := job{Options: opts.Options, Deps: c, source: u.source, counter: store.UserNumbers, noun: "user", subject: u}
	return j.run(ctx)
}

// settle decides what the table's columns leave open.
func (u *users) settle(opts UserOptions) error {
	s := u.source
	if err := s.require(fieldEmail, fieldPhone, fieldPhoneNumber, fieldWhatsApp, fieldUsername); err != nil {
		return err
	}
	if u.adminIf != "" && !s.hasColumn(u.adminIf) {
		return fmt.Errorf("--admin-if names the column %q, which the file does not have", u.adminIf)
	}
	s.use(table.Key(u.adminIf))
	if err := u.settleOrigin(opts.FirebaseHash); err != nil {
		return err
	}
	u.ours, u.tenDigits = s.isOurExport(), s.isSyrianTable()
	u.bars = findBars(s, u.ours)
	u.custom.keep(s)

	usual := user.Disabled
	if s.isMobileTable() {
		usual, u.proof.activePhones = user.Pending, true
	}
	if u.inactive = cmp.Or(user.Status(opts.Inactive), usual); u.inactive != user.Pending && u.inactive != user.Disabled {
		return fmt.Errorf("--inactive is pending or disabled, not %q", opts.Inactive)
	}
	for _, what := range opts.Proven {
		switch strings.ToLower(what) {
		case "phone":
			u.proof.phones = true
		case "email":
			u.proof.emails = true
		case "none":
			u.proof.activePhones, u.proof.firebase = false, false
		default:
			return fmt.Errorf("--proven is phone, email or none, not %q", what)
		}
	}
	return nil
}

func (u *users) describe(s *stage, out *printer) error {
	if len(u.source.keys) > 0 && !u.source.has(fieldID, fieldUUID) {
		out.line("No column is read as the id, so the accounts get new ones (--map THEIRS=id).")
	}
	if u.source.has(fieldActive) {
		out.line("Inactive accounts are %s (--inactive).", u.inactive)
	}
	if len(u.bars.unusual) > 0 {
		out.line("These columns bar accounts too: %s.", strings.Join(u.bars.unusual, ", "))
	}
	if factors := slices.DeleteFunc(slices.Clone(u.source.ignored), func(name string) bool { return !factorPattern.MatchString(table.Key(name)) }); len(factors) > 0 {
		out.line("Second factors stay behind (%s), so two-step is off until each person switches it on here.", strings.Join(factors, ", "))
	}
	if u.proof.activePhones {
		out.line("This is a mobile table, so the phones of active clients count as proven (--proven).")
	}
	if u.proof.firebase {
		out.line("This is an export of Firebase, so its phones count as proven (--proven).")
	}
	if u.firebase != nil {
		out.line("Nothing shows whether --firebase-hash is this project's: sign in with a password that you know.")
	}
	if u.staff > 0 {
		out.line("Django's is_staff or is_superuser is set in %s, which makes nobody an admin (--admin-if).", count(u.staff, "row"))
	}
	var locked, legacy, garbled int64
	err := s.each(`SELECT count(*) FILTER (WHERE password = '!'), count(*) FILTER (WHERE `+knownByLegacyID+`),
		(SELECT count(DISTINCT place) FROM findings JOIN staged USING (place) WHERE findings.state = 'warned' AND staged.state = 'fresh')
		FROM staged WHERE state = 'fresh'`, []any{&locked, &legacy, &garbled}, func() {})
	if err != nil {
		return err
	}
	if legacy > 0 {
		out.line("With a new id, and the old one in legacy_id: %d.", legacy)
	}
	if garbled > 0 {
		out.line("With a name that looks garbled, and is kept as it is: %d.", garbled)
	}
	if locked > 0 {
		out.line("Without a password, until a reset sets one: %d.", locked)
	}
	return describeAdmins(s, out)
}

func describeAdmins(s *stage, out *printer) error {
	var (
		line, total int64
		name        string
		super       bool
	)
	err := s.each(`SELECT line, coalesce(nullif(email, ''), nullif(username, ''), nullif(phone, ''), id), is_super
		FROM staged WHERE state = 'fresh' AND role = 'admin' ORDER BY place`, []any{&line, &name, &super}, func() {
		if total++; total == 1 {
			out.line("Admins:")
		}
		if super {
			name += ", a super admin"
		}
		out.line("  line %d: %s", line, name)
	})
	if total == 0 {
		out.line("Admins: none.")
	}
	return err
}

package migrations

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pocketbase/pocketbase/core"

	"github.com/miftah-auth/miftah/internal/storage/store"
	"github.com/miftah-auth/miftah/internal/text/phone"
)

func numberAccounts(app core.App) error {
	return store.Exec(app, `UPDATE users SET number = ranked.n
		FROM (SELECT id, row_number() OVER (ORDER BY created, rowid) AS n FROM users) AS ranked WHERE ranked.id = users.id`)
}

// openAccounts makes each adopted account an active client, who signs in with what they did before.
func openAccounts(app core.App, logins []string, moved map[string]string) error {
	const now = "strftime('%Y-%m-%d %H:%M:%fZ')"
	err := store.Exec(app, `UPDATE users SET role = 'user', status = 'active', locale = 'ar',
		created = iif(created = '', `+now+`, created), updated = iif(updated = '', `+now+`, updated),
		email_verified_at = iif(verified AND email != '', iif(created = '', `+now+`, created), '')`)
	if err != nil {
		return err
	}
	if err := carry(app, "email", "email", strings.ToLower); err != nil {
		return err
	}
	if from := moved["users.username"]; slices.Contains(logins, from) {
		if err := carry(app, from, "username", strings.TrimSpace); err != nil {
			return err
		}
	}
	if from := moved["users.phone"]; slices.Contains(logins, from) {
		if err := carry(app, from, "phone", phone.Loose); err != nil {
			return err
		}
		// Nobody has proven it, so it serves with the password, and no code to it opens the account.
		return store.Exec(app, "UPDATE users SET passed_over = 'phone' WHERE phone != '' AND email_verified_at = ''")
	}
	return nil
}

// carry stores an identifier in Miftah's form, unless that makes two accounts' the same.
func carry(app core.App, from, to string, form func(string) string) error {
	type account struct{ id, value, current string }
	accounts, err := store.All(app, func(row store.Row) (a account, err error) {
		err = row.Scan(&a.id, &a.value, &a.current)
		return a, err
	}, fmt.Sprintf("SELECT id, `%s`, `%s` FROM users WHERE `%[1]s` != '' ORDER BY number", from, to))
	if err != nil {
		return err
	}
	owners := make(map[string]string, len(accounts))
	for _, a := range accounts {
		key := strings.ToLower(form(a.value))
		if other, taken := owners[key]; taken && key != "" {
			return fmt.Errorf("the accounts %s and %s have the same %s, %s, in two spellings: change or delete one", other, a.id, to, key)
		}
		owners[key] = a.id
	}
	for _, a := range accounts {
		if stored := form(a.value); stored != a.current {
			if err := store.Exec(app, "UPDATE users SET `"+to+"` = ? WHERE id = ?", stored, a.id); err != nil {
				return err
			}
		}
	}
	return nil
}

// adoptionNotes tell what works otherwise than it did under PocketBase alone.
func adoptionNotes(users *core.Collection, moved map[string]string) []string {
	notes := []string{"The accounts in users are Miftah's now, and each must sign in once more. Its create, update and delete rules are closed."}
	for _, rule := range []*string{users.ListRule, users.ViewRule} {
		if rule != nil && *rule != "id = @request.auth.id" {
			notes = append(notes, "Whoever the list and view rules of users let in also sees Miftah's fields, such as phone and location. Mark those hidden if they should not.")
			break
		}
	}
	if rule := users.AuthRule; rule != nil && *rule != "" {
		notes = append(notes, "The authentication rule of users, "+*rule+", holds for sign-ins by phone too.")
	}
	if users.OTP.Enabled {
		notes = append(notes, "PocketBase's one-time passwords are off for users. Whoever has no password can reset it.")
	}
	for _, field := range users.PasswordAuth.IdentityFields {
		if field != core.FieldNameEmail && field != moved["users.username"] && field != moved["users.phone"] {
			notes = append(notes, "Nobody can sign in by users."+field+": Miftah takes a phone, an email or a username.")
		}
	}
	return notes
}

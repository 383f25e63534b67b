package transfer

import (
	"cmp"
	"fmt"
	"maps"
	"strings"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// readRoles gives the roles by their names: the contracts', and those of --role.
func readRoles(flags []string) (map[string]user.Role, error) {
	stock := map[string]user.Role{"client": user.RoleUser}
	for _, role := range []user.Role{user.RoleUser, user.RoleCustomer, user.RoleProvider, user.RoleAdmin} {
		stock[string(role)] = role
	}
	given, err := pairs("--role", flags, strings.ToLower)
	roles := maps.Clone(stock)
	for theirs, ours := range given {
		if roles[theirs] = stock[strings.ToLower(ours)]; roles[theirs] == "" {
			return nil, fmt.Errorf("--role: the roles are user, customer, provider and admin, not %q", ours)
		}
	}
	return roles, err
}

func (u *users) roleIn(r *row, f field) user.Role {
	name := r.word(f)
	role := u.roles[strings.ToLower(name)]
	if role == "" && name != "" {
		r.refuse(f, "the role %s is not known; say what it is with --role %s, or =customer, =provider or =admin",
			quote(name), quote(name+"=user"))
	}
	return role
}

func (u *users) readRole(r *row, a *account) {
	role, userType := u.roleIn(r, fieldRole), u.roleIn(r, fieldUserType)
	if role != "" && userType != "" && (role == user.RoleAdmin) != (userType == user.RoleAdmin) {
		r.refuse(fieldRole, "this and %s disagree on whether the account is an admin; ignore one with --map %s=-",
			r.headings[fieldUserType], r.headings[fieldRole])
	}
	a.Role = cmp.Or(role, userType, user.RoleUser)

	if u.adminIf != "" {
		admin, err := table.Bool(r.from.Get(u.adminIf))
		if err != nil {
			r.findings = append(r.findings, finding{invalid, u.adminIf, err.Error()})
		}
		if admin {
			a.Role = user.RoleAdmin
		}
	}
	a.IsSuper = r.flag(fieldSuper) && a.IsAdmin()

	for _, c := range r.from.Cells {
		if c.Key != "isstaff" && c.Key != "issuperuser" || a.IsAdmin() {
			continue
		}
		if staff, _ := table.Bool(c.Text); staff { // only for the summary
			u.staff++
			break
		}
	}
}

// readStanding reads whether the account may sign in. Where columns disagree, the stricter wins.
func (u *users) readStanding(r *row, a *account) {
	a.DeletedAt, a.BannedUntil = r.time(fieldDeleted), r.time(fieldBannedUntil)
	a.IsBanned = r.flag(fieldBanned) || !r.has(fieldBanned) && !a.BannedUntil.IsZero()

	// A null is false to PHP and Python. A JSON row may lack the column altogether.
	_, given := r.cells[fieldActive]
	a.Status, a.inactive = user.Active, given && !r.flag(fieldActive)

	switch status := strings.ToLower(r.word(fieldStatus)); status {
	case "", string(user.Active):
	case string(user.Pending), string(user.Disabled):
		a.Status, a.inactive = user.Status(status), true
	case "inactive":
		a.inactive = true
	case "banned":
		a.IsBanned = true
	default:
		r.refuse(fieldStatus, "%s is not active, inactive, pending, disabled or banned; if the column holds 1 and 0, give --map %s=%s",
			quote(status), r.headings[fieldStatus], fieldActive)
	}
	if a.inactive && a.Status == user.Active {
		a.Status = u.inactive
	}
}

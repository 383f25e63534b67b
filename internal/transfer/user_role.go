package transfer

import (
	"cmp"
	"fmt"
	"maps"
	"strings"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// readRoles gives the roles by their names: the contracts', Supabase's, and those of --role.
func readRoles(flags []string) (map[string]user.Role, error) {
	stock := map[string]user.Role{"client": user.RoleUser, "authenticated": user.RoleUser}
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

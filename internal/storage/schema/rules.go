package schema

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pocketbase/pocketbase/core"
)

// ruleToken matches a rule's strings and comments, which stay as they are, and its paths.
var ruleToken = regexp.MustCompile(`"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|//.*|[@\w][\w.:]*`)

func rulesOf(c *core.Collection) []*string {
	rules := []*string{c.ListRule, c.ViewRule, c.CreateRule, c.UpdateRule, c.DeleteRule, c.AuthRule, c.ManageRule, &c.MFA.Rule}
	return slices.DeleteFunc(rules, func(rule *string) bool { return rule == nil })
}

// checkAuthRules refuses a rule that tells another auth collection by a field
// that users is about to get, since it could then let every account in.
func checkAuthRules(all []*core.Collection, want *Schema) error {
	users := named(all, "users")
	for _, other := range all {
		for _, name := range other.Fields.FieldNames() {
			if !other.IsAuth() || other.System || users.Fields.GetByName(name) != nil || want.Collection(users.Name).Fields.GetByName(name) == nil {
				continue
			}
			reads := regexp.MustCompile(`@request\.auth\.` + name + `\b`)
			for _, c := range all {
				for _, rule := range rulesOf(c) {
					if reads.MatchString(*rule) && !strings.Contains(*rule, "@request.auth.collection") {
						return fmt.Errorf("a rule of %s reads @request.auth.%s, which users is about to have as well as %s: "+
							"add @request.auth.collectionName = %[3]q to the rule", c.Name, name, other.Name)
					}
				}
			}
		}
	}
	return nil
}

// rule rewrites an API rule of a collection. All the collections have their old names.
func (r renames) rule(rule string, of *core.Collection, all []*core.Collection) (rewritten string, err error) {
	rewritten = ruleToken.ReplaceAllStringFunc(rule, func(token string) string {
		steps := strings.Split(token, ".")
		switch {
		case strings.ContainsAny(token[:1], `"'/`):
			return token
		case strings.HasPrefix(token, "@request.auth."):
			path, failure := r.authPath(steps[2:], all)
			if failure != nil {
				err = failure
			}
			return "@request.auth." + path
		case strings.HasPrefix(token, "@request.body."):
			return "@request.body." + r.path(steps[2:], of, all)
		case strings.HasPrefix(token, "@collection.") && len(steps) > 2:
			name, _, _ := strings.Cut(steps[1], ":")
			if c := named(all, name); c != nil {
				return "@collection." + r.reference(c, name) + steps[1][len(name):] + "." + r.path(steps[2:], c, all)
			}
		}
		return r.path(steps, of, all)
	})
	return rewritten, err
}

// authPath rewrites a path from whoever is signed in, who may be of any auth collection.
func (r renames) authPath(steps []string, all []*core.Collection) (string, error) {
	first, _, _ := strings.Cut(steps[0], ":")
	path, by := strings.Join(steps, "."), ""
	for _, c := range all {
		_, via, _ := strings.Cut(first, "_via_")
		if !c.IsAuth() || c.Fields.GetByName(first) == nil && via == "" {
			continue
		}
		own := r.path(steps, c, all)
		if by != "" && own != path {
			return path, fmt.Errorf("@request.auth.%s is a field of both %s and %s, and Miftah needs the name in one: rename it there first", first, by, c.Name)
		}
		path, by = own, c.Name
	}
	return path, nil
}

// path rewrites steps such as team.members_via_team.role:lower, from the collection at.
func (r renames) path(steps []string, at *core.Collection, all []*core.Collection) string {
	out := make([]string, len(steps))
	for i, step := range steps {
		out[i] = step
		name, _, _ := strings.Cut(step, ":")
		if at == nil || name == "" {
			continue
		}
		field := at.Fields.GetByName(name)
		if from, via, back := strings.Cut(name, "_via_"); back && field == nil {
			if at = named(all, from); at != nil {
				out[i] = r.reference(at, from) + "_via_" + r.of(at, via) + step[len(name):]
			}
			continue
		}
		out[i], at = r.of(at, name)+step[len(name):], nil
		if relation, ok := field.(*core.RelationField); ok {
			at = named(all, relation.CollectionId)
		}
	}
	return strings.Join(out, ".")
}

// reference is how to name a collection that a rule names as written.
func (r renames) reference(c *core.Collection, written string) string {
	if to, renamed := r[place{c.Id, ""}]; renamed && written != c.Id {
		return to
	}
	return written
}

func named(all []*core.Collection, nameOrID string) *core.Collection {
	for _, c := range all {
		if c.Id == nameOrID || strings.EqualFold(c.Name, nameOrID) {
			return c
		}
	}
	return nil
}

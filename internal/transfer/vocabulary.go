package transfer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// field is our name for a column.
type field string

const (
	fieldID      field = "id"
	fieldName    field = "name"
	fieldCreated field = "created_at"

	// ignore is what --map gives to leave a column out.
	ignore field = "-"
)

// term is a field and its other names, the most trusted first.
type term struct {
	field   field
	aliases []string
}

func named(f field, aliases ...string) term { return term{f, aliases} }

// meaning is what a column's name says. Of two columns for one field, the lower rank is read.
type meaning struct {
	field field
	rank  int
}

const mapped = -1 // the rank of a column that --map names

// vocabulary gives the meanings of columns by their keys.
type vocabulary map[string]meaning

// newVocabulary gives a name that two terms have to the earlier.
func newVocabulary(terms []term, maps []string) (vocabulary, error) {
	stock := vocabulary{}
	var names []string
	for _, t := range terms {
		if !slices.Contains(names, string(t.field)) {
			names = append(names, string(t.field))
		}
		for _, name := range slices.Concat([]string{string(t.field)}, t.aliases) {
			if key := table.Key(name); !stock.knows(key) {
				stock[key] = meaning{t.field, len(stock)}
			}
		}
	}

	given, err := pairs("--map", maps, table.Key)
	if err != nil {
		return nil, err
	}
	v := vocabulary{}
	for theirs, ours := range given {
		m, ok := stock[table.Key(ours)]
		if field(ours) == ignore {
			m, ok = meaning{field: ignore}, true
		}
		if !ok {
			return nil, fmt.Errorf("--map: there is no field %q; use - to ignore a column, or one of %s", ours, strings.Join(names, ", "))
		}
		v[theirs] = meaning{m.field, mapped}
	}
	for key, m := range stock {
		if _, ok := v[key]; !ok {
			v[key] = m
		}
	}
	return v, nil
}

func (v vocabulary) knows(key string) bool {
	_, ok := v[key]
	return ok
}

// pairs reads the values of a flag that takes THEIRS=OURS.
func pairs(flag string, values []string, fold func(string) string) (map[string]string, error) {
	all := map[string]string{}
	for _, value := range values {
		theirs, ours, _ := strings.Cut(value, "=")
		theirs, ours = fold(strings.TrimSpace(theirs)), strings.TrimSpace(ours)
		if theirs == "" || ours == "" {
			return nil, fmt.Errorf("%s takes THEIRS=OURS, not %q", flag, value)
		}
		if earlier, ok := all[theirs]; ok && earlier != ours {
			return nil, fmt.Errorf("%s gives %q two meanings: %s and %s", flag, theirs, earlier, ours)
		}
		all[theirs] = ours
	}
	return all, nil
}

package transfer

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// These bound the memory for a file whose every row brings new names.
const (
	maxNameBytes = 1 << 20
	nameOverhead = 100
)

// maxID is the largest whole number that PocketBase and JavaScript hold
// exactly, less room for the accounts that follow it.
const maxID = 1<<53 - 1<<32

// outline is what one reading shows of a table.
type outline struct {
	model     string
	keys      []string // of its columns, in the file's order
	spellings map[string]string
	highestID int64
}

func (s *source) survey(ctx context.Context, words vocabulary, telling field) error {
	var tables []*outline
	byModel, names := map[string]*outline{}, 0
	idKeys := words.keysOf(fieldID)

	err := s.each(ctx, "Scanning", func(r table.Row) error {
		if r.Problem != nil && r.Model == "" {
			return nil
		}
		o := byModel[r.Model]
		if o == nil {
			o = &outline{model: r.Model, spellings: map[string]string{}}
			byModel[r.Model], tables, names = o, append(tables, o), names+nameOverhead+len(r.Model)
		}
		if names += o.note(r, idKeys); names > maxNameBytes {
			return fmt.Errorf("%s: line %d: too many different columns; this is not a table", s.opts.Path, r.Line)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return s.choose(tables, words.keysOf(telling))
}

// note takes a row in, and gives the size of the names that are new.
func (o *outline) note(r table.Row, idKeys []string) (added int) {
	for i, c := range r.Cells {
		if (i >= len(o.keys) || o.keys[i] != c.Key) && o.spellings[c.Key] == "" && c.Key != "" {
			o.keys, o.spellings[c.Key] = append(o.keys, c.Key), c.Column
			added += nameOverhead + len(c.Column)
		}
		if slices.Contains(idKeys, c.Key) {
			if id, err := table.Int(c.Text); err == nil && id <= maxID {
				o.highestID = max(o.highestID, id)
			}
		}
	}
	return added
}

// keysOf lists the keys that may name a field: only the mapped one, if there is one.
func (v vocabulary) keysOf(f field) (keys []string) {
	for key, m := range v {
		if m.field == f && m.rank == mapped {
			return []string{key}
		}
		if m.field == f {
			keys = append(keys, key)
		}
	}
	return keys
}

// choose picks a table, and never guesses between two that might be meant.
func (s *source) choose(tables []*outline, tellingKeys []string) error {
	if len(tables) == 0 {
		s.outline = &outline{}
		return nil
	}
	var (
		fitting []*outline
		names   []string
	)
	for _, o := range tables {
		fits := len(tables) == 1 || slices.ContainsFunc(tellingKeys, func(key string) bool { return o.spellings[key] != "" })
		if s.opts.Table != "" {
			fits = strings.EqualFold(o.model, s.opts.Table) || strings.EqualFold("public."+o.model, s.opts.Table) || o.model == ""
		}
		if fits {
			fitting = append(fitting, o)
		}
		names = append(names, o.model)
	}
	if len(fitting) != 1 {
		return fmt.Errorf("%s holds the tables %q; name the one to import with --table", s.opts.Path, names)
	}
	s.outline = fitting[0]
	s.others = slices.DeleteFunc(names, func(name string) bool { return name == s.model || name == "" })
	return nil
}

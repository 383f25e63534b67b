package transfer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/text/date"
	"github.com/miftah-auth/miftah/internal/transfer/table"
)

// source is the table in a file, and what its columns mean.
type source struct {
	*outline
	opts  Options
	file  *table.File
	order date.Order
	words vocabulary

	others   []string // the file's other tables
	fields   map[string]field
	headings map[field]string // as the file spells them
	ignored  []string
}

// openSource reads a file once, to learn its tables, columns and highest id.
// The wanted table is the one that has a column for the telling field.
func openSource(ctx context.Context, opts Options, terms []term, telling field) (*source, error) {
	words, err := newVocabulary(terms, opts.Map)
	if err != nil {
		return nil, err
	}
	s := &source{opts: opts, words: words}
	if s.order, err = table.DateOrder(opts.DateOrder); err != nil {
		return nil, err
	}
	s.file, err = table.Open(opts.Path, table.Options{Encoding: opts.Encoding, Delimiter: opts.Delimiter, Known: words.knows})
	if err != nil {
		return nil, err
	}
	if err = s.survey(ctx, words, telling); err == nil {
		err = s.bind(words)
	}
	if err != nil {
		return nil, errors.Join(err, s.file.Close())
	}
	return s, nil
}

// bind gives each field its column.
func (s *source) bind(words vocabulary) error {
	s.fields, s.headings = map[string]field{}, map[field]string{}
	for _, key := range slices.Sorted(maps.Keys(words)) {
		if _, ok := s.spellings[key]; !ok && words[key].rank == mapped && len(s.keys) > 0 {
			return fmt.Errorf("--map names the column %q, which the file does not have", key)
		}
	}

	byRank := slices.SortedStableFunc(slices.Values(s.keys), func(a, b string) int { return cmp.Compare(words[a].rank, words[b].rank) })
	for _, key := range byRank {
		m, ok := words[key]
		_, isBar := barOf(m.field) // any number of columns may bar
		switch {
		case !ok || m.field == ignore:
		case !s.has(m.field):
			s.fields[key], s.headings[m.field] = m.field, s.spellings[key]
		case m.rank == mapped && !isBar:
			return fmt.Errorf("--map gives %s two columns: %s and %s", m.field, s.headings[m.field], s.spellings[key])
		}
	}
	for _, key := range s.keys {
		if s.fields[key] == "" {
			s.ignored = append(s.ignored, s.spellings[key])
		}
	}
	return nil
}

// alsoRead gives a field that has no column the first of some that would be ignored.
func (s *source) alsoRead(f field, names ...string) {
	for _, name := range names {
		if key := table.Key(name); !s.has(f) && s.hasColumn(name) && !s.words.knows(key) {
			s.fields[key], s.headings[f] = f, s.spellings[key]
			s.use(key)
		}
	}
}

// use takes a column off the list of ignored ones.
func (s *source) use(key string) {
	s.ignored = slices.DeleteFunc(s.ignored, func(name string) bool { return table.Key(name) == key })
}

// has reports whether the table has a column for any of the fields.
func (s *source) has(fields ...field) bool {
	return slices.ContainsFunc(fields, func(f field) bool { return s.headings[f] != "" })
}

// hasColumn is has for columns by their own names, whether we read them or not.
func (s *source) hasColumn(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return s.spellings[table.Key(name)] != "" })
}

// heading names the columns of some fields, for a message.
func (s *source) heading(fields ...field) string {
	var names []string
	for _, f := range fields {
		if s.has(f) {
			names = append(names, s.headings[f])
		}
	}
	return strings.Join(names, " or ")
}

// require refuses a table without a column for any of the fields.
func (s *source) require(fields ...field) error {
	if s.has(fields...) || len(s.keys) == 0 {
		return nil
	}
	return fmt.Errorf("%s has no column for %s; see that it is the right table, or name the column with --map THEIRS=%[2]s",
		s.opts.Path, fields[0])
}

// wants also takes a row too damaged to say which table it is from.
func (s *source) wants(r table.Row) bool { return r.Model == s.model || r.Model == "" }

func (s *source) each(ctx context.Context, step string, fn func(table.Row) error) error {
	n := 0
	for r, err := range s.file.Rows() {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if err := fn(r); err != nil {
			return err
		}
		if n++; n%1000 == 0 {
			read, total := s.file.Progress()
			s.opts.progress(step, read, total)
		}
	}
	s.opts.progress(step, 1, 1)
	return nil
}

func (s *source) describe(out *printer) {
	if len(s.others) > 0 {
		out.line("Read the table %s. Ignored tables: %s.", s.model, strings.Join(s.others, ", "))
	}
	if len(s.ignored) > 0 {
		out.line("Ignored columns: %s.", strings.Join(s.ignored, ", "))
	}
}

package session

import (
	"slices"
	"sync"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// row is an entry with a list of its fields' places, through which it is read
// from the database, packed for the cache and unpacked again. Making the list
// costs more than any of those, so rows are reused.
type row struct {
	entry
	user user.User

	ofSession, ofToken, all []any // each starts with the one before
	buffer                  []byte
}

// rows has the queries that fill a row, and the rows that are not in use.
type rows struct {
	bySession, byToken string
	words              []string
	pool               sync.Pool
}

func newRows() *rows {
	const joinUsers = " JOIN users ON users.id = sessions.user"
	selected := "SELECT " + sessionColumns + user.Columns()
	return &rows{
		words:     commonWords(),
		bySession: selected + " FROM sessions" + joinUsers + " WHERE sessions.id = ?",
		byToken: selected + ", _tokens.kind, _tokens.number, _tokens.in_family, _tokens.expires_at, _tokens.spent_at" +
			" FROM _tokens JOIN sessions ON sessions.id = _tokens.session" + joinUsers + " WHERE _tokens.id = ?",
	}
}

func (p *rows) get() *row {
	if r, ok := p.pool.Get().(*row); ok {
		r.entry, r.user = entry{}, user.User{}
		return r
	}
	r := &row{}
	t := &r.token
	r.ofSession = append(r.Session.places(&r.lastUsed), r.user.Places()...)
	r.ofToken = slices.Concat(r.ofSession, []any{(*string)(&t.kind), &t.number, &t.inFamily, (*store.Time)(&t.expiresAt), (*store.Time)(&t.spentAt)})
	r.all = slices.Concat(r.ofToken, []any{&t.id, (*store.Time)(&t.issuedAt)})
	return r
}

// copied gives the row's entry to keep.
func (r *row) copied() *entry {
	both := &struct {
		entry
		user user.User
	}{r.entry, r.user}
	both.User = &both.user
	return &both.entry
}

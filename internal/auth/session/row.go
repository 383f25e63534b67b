package session

import (
	"encoding/binary"
	"fmt"
	"slices"
	"sync"
	"time"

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
	pool               sync.Pool
}

func newRows() *rows {
	const joinUsers = " JOIN users ON users.id = sessions.user"
	selected := "SELECT " + sessionColumns + user.Columns()
	return &rows{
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

// pack writes an entry as one string, which takes a third of the memory, and has
// nothing in it for the garbage collector to follow. Times keep their milliseconds.
func (p *rows) pack(e *entry) string {
	r := p.get()
	defer p.pool.Put(r)
	r.entry, r.user = *e, *e.User
	r.lastUsed = time.Time{} // the slot has it

	b := r.buffer[:0]
	for _, place := range r.all {
		switch v := place.(type) {
		case *string:
			b = append(binary.AppendVarint(b, int64(len(*v))), *v...)
		case *int64:
			b = binary.AppendVarint(b, *v)
		case *bool:
			b = binary.AppendVarint(b, oneIf(*v))
		case *store.Time: // even for a time, so that the zero time can be 1
			if t := time.Time(*v); t.IsZero() {
				b = binary.AppendVarint(b, 1)
			} else {
				b = binary.AppendVarint(b, 2*t.UnixMilli())
			}
		default:
			panic(fmt.Sprintf("the cache cannot hold a %T", place))
		}
	}
	r.buffer = b
	return string(b)
}

func oneIf(yes bool) int64 {
	if yes {
		return 1
	}
	return 0
}

func (p *rows) unpack(packed string) *entry {
	r := p.get()
	defer p.pool.Put(r)
	r.buffer = append(r.buffer[:0], packed...)

	at := 0
	for _, place := range r.all {
		n, width := binary.Varint(r.buffer[at:])
		at += width
		switch v := place.(type) {
		case *string:
			*v = packed[at : at+int(n)]
			at += int(n)
		case *int64:
			*v = n
		case *bool:
			*v = n == 1
		case *store.Time:
			if n != 1 {
				*v = store.Time(time.UnixMilli(n / 2).UTC())
			}
		}
	}
	return r.copied()
}

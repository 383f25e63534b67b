package session

import (
	"encoding/binary"
	"fmt"
	"slices"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/storage/store"
)

// commonWords are packed as their place in the list. Any other is spelt out.
func commonWords() []string {
	return []string{
		string(user.Active), string(user.RoleUser), user.DefaultLocale, string(KindAccess), string(KindRenewable),
		string(ByPassword), string(ByCode), string(FactorPassword), string(FactorSMS), "mobile",
	}
}

// pack writes an entry as one string, which takes a quarter of the memory. It starts with a
// bit for each place that is not zero, and then gives those. Times keep their milliseconds.
func (p *rows) pack(e *entry) string {
	r := p.get()
	defer p.pool.Put(r)
	r.entry, r.user = *e, *e.User
	r.lastUsed = time.Time{} // the slot has it

	b := r.buffer[:0]
	b = append(b, make([]byte, (len(r.all)+7)/8)...)
	for i, place := range r.all {
		var set bool
		if b, set = p.appendValue(b, place); set {
			b[i/8] |= 1 << (i % 8)
		}
	}
	r.buffer = b
	return string(b)
}

func (p *rows) appendValue(b []byte, place any) (_ []byte, set bool) {
	switch v := place.(type) {
	case *bool:
		return b, *v
	case *int64:
		if *v != 0 {
			return binary.AppendVarint(b, *v), true
		}
	case *store.Time:
		if t := time.Time(*v); !t.IsZero() {
			return binary.AppendVarint(b, t.UnixMilli()), true
		}
	case *string:
		if word := slices.Index(p.words, *v); word >= 0 {
			return binary.AppendVarint(b, int64(-word)), true
		}
		if *v != "" {
			return append(binary.AppendVarint(b, int64(len(*v))), *v...), true
		}
	default:
		panic(fmt.Sprintf("the cache cannot hold a %T", place))
	}
	return b, false
}

func (p *rows) unpack(packed string) *entry {
	r := p.get()
	defer p.pool.Put(r)
	r.buffer = append(r.buffer[:0], packed...)

	at := (len(r.all) + 7) / 8
	number := func() int64 {
		n, width := binary.Varint(r.buffer[at:])
		at += width
		return n
	}
	for i, place := range r.all {
		if packed[i/8]&(1<<(i%8)) == 0 {
			continue
		}
		switch v := place.(type) {
		case *bool:
			*v = true
		case *int64:
			*v = number()
		case *store.Time:
			*v = store.Time(time.UnixMilli(number()).UTC())
		case *string:
			if n := int(number()); n <= 0 {
				*v = p.words[-n]
			} else {
				*v, at = packed[at:at+n], at+n
			}
		}
	}
	return r.copied()
}

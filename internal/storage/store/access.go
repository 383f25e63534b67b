package store

import "net/url"

// Access is how to open a database that another program holds, and may take away.
// Such a database is never created.
type Access struct {
	Writable bool
	Epoch    uint64 // another number means another file under the same name
}

// address gives the name to open the database by just now, and the access that it stands for.
func (p *pool) address() (string, Access) {
	if p.owner.Access == nil {
		return p.path + p.options, Access{}
	}
	access, mode := p.owner.Access(), "ro"
	if access.Writable {
		mode = "rw"
	}
	return "file:" + url.PathEscape(p.path) + p.options + "&mode=" + mode, access
}

// outdated reports whether the access has changed since the connection was opened.
func (c *conn) outdated() bool { return c.owner.Access != nil && c.access != c.owner.Access() }

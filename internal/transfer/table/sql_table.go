package table

import (
	"fmt"
	"strings"
)

// sqlTable is what a dump has said of a table so far.
type sqlTable struct {
	name    string
	columns []Cell
	binary  []string // the keys of such columns
	hasRows bool
}

// table reads a name, with its schema unless that is PostgreSQL's usual one.
func (r *sqlReader) table() *sqlTable {
	name := string(r.text)
	for r.next(); r.kind == '.'; r.next() {
		r.next()
		name += "." + string(r.text)
	}
	if name = strings.TrimPrefix(name, "public."); len(r.tables) == 0 {
		r.firstDatabase = r.database
	} else if r.database != r.firstDatabase {
		name = r.database + "." + name
	}
	if r.tables[name] == nil {
		r.tables[name] = &sqlTable{name: strings.ToValidUTF8(name, "\uFFFD")}
	}
	return r.tables[name]
}

func (r *sqlReader) create() {
	r.next()
	if r.skip("OR", "REPLACE", "UNLOGGED"); r.is("FUNCTION", "PROCEDURE", "TRIGGER") {
		r.skipBody()
	}
	if !r.is("TABLE") {
		return
	}
	r.skip("TABLE", "IF", "NOT", "EXISTS")
	t := r.table()
	t.columns, t.binary = nil, nil
	for more := r.kind == '('; more; more = r.kind == ',' {
		r.next()
		isKey := r.is("PRIMARY", "UNIQUE", "CONSTRAINT", "FOREIGN", "CHECK") || r.mysql && r.is("KEY", "INDEX", "FULLTEXT", "SPATIAL")
		if !isKey && r.kind != ')' {
			c := r.column()
			t.columns = append(t.columns, c)
			if r.is("BINARY", "VARBINARY", "TINYBLOB", "BLOB", "MEDIUMBLOB", "LONGBLOB", "BIT", "POINT", "GEOMETRY") {
				t.binary = append(t.binary, c.Key)
			}
		}
		r.skipItem()
	}
}

// skipBody passes over a routine's BEGIN … END, if it has one outside quotes. Its INSERTs are no data.
func (r *sqlReader) skipBody() {
	for inside, atStart := false, false; r.kind != endToken && (inside || r.kind != ';'); r.next() {
		if r.is("BEGIN") {
			inside = true
		} else if atStart && r.is("END") {
			return
		}
		atStart = r.kind == ';' || r.is("ATOMIC")
	}
}

func (r *sqlReader) column() Cell {
	name := string(r.text)
	r.next()
	return Cell{Column: name, Key: Key(name)}
}

// columnsOf reads a statement's own list of columns, if it has one.
func (r *sqlReader) columnsOf(t *sqlTable) (columns []Cell, err error) {
	if r.kind != '(' && t.columns == nil {
		return nil, fmt.Errorf("nothing names the columns of %s; dump the table with its structure, or with --complete-insert or --column-inserts", quote(t.name))
	}
	if r.kind != '(' {
		return t.columns, nil
	}
	for more := true; more; more = r.kind == ',' {
		r.next()
		columns = append(columns, r.column())
	}
	r.next()
	return columns, nil
}

package table

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

var (
	sqlPattern = regexp.MustCompile(`(?i)^(\s|(--|#|\\|mysqldump: ).*|/\*[\s\S]*?\*/;?)*` +
		`((INSERT|REPLACE)\s+(\w+\s+)*INTO\s|(CREATE|DROP) (TABLE|DATABASE|SCHEMA) |SET \S+ ?=|SET NAMES |COPY \S+ .*FROM stdin|PRAGMA |` +
		`LOCK TABLES |USE \S+;|SELECT pg_catalog|(BEGIN|START)( TRANSACTION)?;)`)

	// standardSQLPattern matches its group where the first sign of a dialect is not MySQL's.
	standardSQLPattern = regexp.MustCompile("`|/\\*!|MySQL|MariaDB|phpMyAdmin|" +
		`(PostgreSQL|standard_conforming_strings|PRAGMA |FROM stdin|(?:INTO|TABLE) (?:"|public\.|auth\.))`)

	utf8DumpPattern = regexp.MustCompile(`(?i)SET (NAMES '?|client_encoding = ')utf-?8`)
)

// sqlDump reads the rows of INSERT and COPY statements. It runs nothing.
type sqlDump struct {
	mysql   bool // a backslash escapes, and # starts a comment
	lineEnd byte
}

func detectSQL(head string) format {
	sign := standardSQLPattern.FindStringSubmatch(head)
	return sqlDump{mysql: sign == nil || sign[1] == "", lineEnd: lineEndOf(head)}
}

type sqlReader struct {
	sqlScanner
	source source
	yield  func(Row) bool
	tables map[string]*sqlTable

	// The tables of any database but the dump's first have its name before theirs.
	firstDatabase, database string
	hasRows                 bool
}

func (f sqlDump) rows(text source, yield func(Row) bool) error {
	r := &sqlReader{
		sqlScanner: sqlScanner{sqlDump: f, in: bufio.NewReaderSize(text.open(), 64<<10), line: 1},
		source:     text, yield: yield, tables: map[string]*sqlTable{},
	}
	for r.next(); r.kind != endToken; r.next() {
		line := r.startAt
		err := r.statement()
		for err == nil && r.kind != ';' && r.kind != endToken {
			r.next()
		}
		switch {
		case errors.Is(err, errStopped):
			return err
		case r.kind == endToken && errors.Is(r.err, io.EOF):
			return fmt.Errorf("line %d: the SQL dump is cut short, or a quote is left open: the statement that starts here does not end", line)
		case r.kind != endToken && err != nil:
			return fmt.Errorf("line %d: %w", r.startAt, err)
		}
	}
	if !errors.Is(r.err, io.EOF) {
		return r.err
	}
	if !r.hasRows {
		return errors.New("this SQL dump holds no rows; dump the table's data too")
	}
	return nil
}

// statement reads as much of one as matters. One that ends with its line leaves a semicolon as the token.
func (r *sqlReader) statement() error {
	if r.text = bytes.TrimPrefix(r.text, []byte(utf8BOM)); r.kind == wordToken && len(r.text) == 0 { // of a file that was joined on
		r.next()
	}
	switch {
	case r.kind == ';', r.is("SET", "RESET", "DROP", "ALTER", "RENAME", "LOCK", "UNLOCK", "SELECT", "COMMENT", "GRANT", "REVOKE", "SECURITY",
		"BEGIN", "START", "STOP", "COMMIT", "END", "PRAGMA", "ANALYZE", "VACUUM", "REFRESH", "FLUSH", "CHANGE"):
	case r.is("mysqldump"): // what it printed beside the dump
		if r.restOfLine(); !bytes.Contains(r.text, []byte("Warning")) && !bytes.Contains(r.text, []byte("tablespaces")) {
			return errors.New("mysqldump reported an error here; dump the database again")
		}
		r.kind = ';'
	case r.is("CREATE"):
		r.create()
	case r.is("INSERT", "REPLACE"):
		return r.insert()
	case r.is("COPY"):
		return r.copyRows()
	case r.is("UPDATE", "DELETE", "TRUNCATE"):
		return r.change()
	case r.is("USE"):
		r.next()
		r.database = string(r.text)
	case r.is("DELIMITER"):
		r.skipRoutines()
	case r.kind == '\\': // a command of psql
		r.restOfLine()
		if name, ok := strings.CutPrefix(string(r.text), "connect "); ok {
			r.database = name
		}
		r.kind = ';'
	default: // which would hide the statement after it
		return errors.New("there is text here that is no statement of a dump; remove it")
	}
	return nil
}

// skipRoutines passes over the triggers and procedures after a DELIMITER, whose INSERTs are no data.
func (r *sqlReader) skipRoutines() {
	r.restOfLine()
	for delimiter := string(r.text); strings.TrimSpace(delimiter) != ";"; {
		if r.err != nil {
			r.kind = endToken
			return
		}
		r.restOfLine()
		if next, ok := strings.CutPrefix(strings.ToUpper(string(r.text)), "DELIMITER"); ok {
			delimiter = next
		}
	}
	r.kind = ';'
}

// change reports a statement that would have altered rows which were read already.
func (r *sqlReader) change() error {
	line, verb := r.startAt, strings.ToUpper(string(r.text))
	r.skip("UPDATE", "DELETE", "TRUNCATE", "TABLE", "IGNORE", "FROM", "ONLY")
	if t := r.table(); t.hasRows {
		return r.emit(t, Row{Line: line, Problem: fmt.Errorf("this %s is not run, so the rows above it may be out of date; dump the table afresh", verb)})
	}
	return nil
}

func (r *sqlReader) emit(t *sqlTable, row Row) error {
	if row.Model, t.hasRows, r.hasRows = t.name, true, true; !r.yield(row) {
		return errStopped
	}
	return nil
}

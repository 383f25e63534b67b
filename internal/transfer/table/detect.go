package table

import (
	"errors"
	"regexp"
	"strings"
)

var (
	// jsonPattern does not fit a title in brackets above a CSV header.
	jsonPattern = regexp.MustCompile(`^\s*(\[\s*([\[\]{"]|$)|\{\s*["}])`)

	sqlPattern = regexp.MustCompile(`(?i)^(\s|(--|\\).*|/\*[\s\S]*?\*/;?)*` +
		`(INSERT INTO |CREATE (TABLE|DATABASE) |DROP TABLE |SET \S+ ?=|SET NAMES |COPY \S+ .*FROM stdin|PRAGMA |BEGIN( TRANSACTION)?;)`)

	// prefacedJSONPattern is JSON below comments or a Markdown fence.
	prefacedJSONPattern = regexp.MustCompile(`^(\s|(//|#|\x60{3}).*\n|/\*[\s\S]*?\*/)+(\[\s*)?\{\s*"`)

	markupPattern = regexp.MustCompile(`(?i)^\s*<(\?xml|!doctype|html|table)`)
)

func detectFormat(text source, opts Options) (format, error) {
	head, err := text.head()
	switch {
	case err != nil:
		return nil, err
	case strings.TrimSpace(head) == "":
		return nil, errors.New("the file is empty")
	case jsonPattern.MatchString(head):
		return detectJSON(head, opts.Known), nil
	case prefacedJSONPattern.MatchString(head):
		return nil, errors.New("there are comments or other text above the JSON; remove them")
	case sqlPattern.MatchString(head):
		return nil, errors.New("this is an SQL dump; load it into a database, then export the table as CSV or JSON")
	case markupPattern.MatchString(head):
		return nil, errors.New("this is XML or HTML; export the table as CSV or JSON")
	}
	return detectCSV(text, head, opts)
}

// refuseBinary names the files that are mistaken for an export.
func refuseBinary(head string) error {
	const saveAsCSV = `open it and save it as "CSV UTF-8"`
	for _, kind := range []struct{ magic, message string }{
		{"PK\x03\x04", "this is a spreadsheet (.xlsx, .ods) or a zip archive; " + saveAsCSV + ", or unpack it"},
		{"\xd0\xcf\x11\xe0", "this is a spreadsheet (.xls); " + saveAsCSV},
		{"\x1f\x8b", "this file is compressed with gzip; unpack it first"},
		{"SQLite format 3\x00", "this is an SQLite database; export the table as CSV or JSON"},
		{"PGDMP", "this is a PostgreSQL dump; restore it, then export the table as CSV or JSON"},
	} {
		if strings.HasPrefix(head, kind.magic) {
			return errors.New(kind.message)
		}
	}
	return nil
}

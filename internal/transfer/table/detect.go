package table

import (
	"errors"
	"os"
	"regexp"
	"strings"
)

var (
	// jsonPattern does not fit a title in brackets above a CSV header.
	jsonPattern = regexp.MustCompile(`^\s*(\[\s*([\[\]{"]|$)|\{\s*["}])`)

	// prefacedJSONPattern is JSON below comments or a Markdown fence.
	prefacedJSONPattern = regexp.MustCompile(`^(\s|(//|#|\x60{3}).*\n|/\*[\s\S]*?\*/)+(\[\s*)?\{\s*"`)

	markupPattern = regexp.MustCompile(`(?i)^\s*<(\?xml|!doctype|html|table)`)
)

func detect(file *os.File, opts Options) (source, format, error) {
	text, head, err := newSource(file)
	if err != nil {
		return text, nil, err
	}
	if strings.HasPrefix(head, zipMagic) {
		book, err := openWorkbook(text, opts.Known)
		return text, book, err
	}
	if err := text.decode(head, opts.Encoding); err != nil {
		return text, nil, err
	}
	f, err := detectFormat(text, opts)
	return text, f, err
}

func detectFormat(text source, opts Options) (format, error) {
	head, err := text.head()
	switch {
	case err != nil:
		return nil, err
	case strings.TrimSpace(head) == "":
		return nil, errors.New("the file is empty")
	case strings.HasPrefix(head, "\x1b["):
		return nil, errors.New("the file holds a terminal's colour codes; export it straight to a file")
	case jsonPattern.MatchString(head):
		return detectJSON(head, opts.Known), nil
	case prefacedJSONPattern.MatchString(head):
		return nil, errors.New("there are comments or other text above the JSON; remove them")
	case sqlPattern.MatchString(head):
		return detectSQL(head), nil
	case markupPattern.MatchString(head):
		return nil, errors.New("this is XML or HTML; export the table as CSV or JSON")
	}
	return detectCSV(text, head, opts)
}

// refuseBinary names the files that are mistaken for an export.
func refuseBinary(head string) error {
	const saveAsCSV = `open it and save it as .xlsx or "CSV UTF-8"`
	for _, kind := range []struct{ magic, message string }{
		{"\xd0\xcf\x11\xe0", "this is a spreadsheet (.xls), or one with a password; " + saveAsCSV},
		{"\x1f\x8b", "this file is compressed with gzip; unpack it first"},
		{"SQLite format 3\x00", "this is an SQLite database; export the table as CSV or JSON"},
		{"PGDMP", "this is a PostgreSQL archive; turn it into SQL with pg_restore -f dump.sql"},
	} {
		if strings.HasPrefix(head, kind.magic) {
			return errors.New(kind.message)
		}
	}
	return nil
}

package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"
)

const (
	zipMagic = "PK\x03\x04"

	// maxPartSize bounds the parts of a workbook that are read whole.
	maxPartSize = 32 << 20
)

var errNoWorkbook = errors.New(`this is a spreadsheet (.xlsx, .ods) or a zip archive, but no whole .xlsx workbook; ` +
	`open it and save it as .xlsx or "CSV UTF-8", or unpack it`)

// workbook is an .xlsx file: a zip archive of XML. Each of its sheets is a table.
type workbook struct {
	known    func(string) bool
	sheets   []sheet
	styles   []numberStyle
	from1904 bool // its days count from 1904
	strings  sharedStrings
}

type sheet struct{ name, part string }

func openWorkbook(raw source, known func(string) bool) (*workbook, error) {
	archive, err := zip.NewReader(raw, raw.size)
	if err != nil {
		return nil, errNoWorkbook
	}
	var book struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if readPart(archive, "xl/workbook.xml", &book) != nil || readPart(archive, "xl/_rels/workbook.xml.rels", &links) != nil {
		return nil, errNoWorkbook
	}

	w, sheetParts := &workbook{known: known, from1904: book.Properties.From1904}, map[string]string{}
	for _, link := range links.All {
		part, absolute := strings.CutPrefix(link.Target, "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		switch path.Base(link.Type) {
		case "worksheet":
			sheetParts[link.ID] = part
		case "styles":
			w.styles, err = readStyles(archive, part)
		case "sharedStrings":
			err = w.strings.load(archive, part)
		}
		if err != nil {
			return nil, errors.Join(damagedWorkbook(err), w.Close())
		}
	}
	for _, s := range book.Sheets {
		if part := sheetParts[s.ID]; part != "" { // a chart has none
			w.sheets = append(w.sheets, sheet{s.Name, part})
		}
	}
	return w, nil
}

func (w *workbook) Close() error { return w.strings.close() }

func damagedWorkbook(err error) error {
	return fmt.Errorf("the workbook cannot be read (%w); open it and save it again", err)
}

func readPart(archive *zip.Reader, name string, into any) error {
	part, err := archive.Open(name)
	if err != nil {
		return err
	}
	defer part.Close()
	return xml.NewDecoder(io.LimitReader(part, maxPartSize)).Decode(into)
}

// rows passes over the sheets that have no header, such as notes.
func (w *workbook) rows(raw source, yield func(Row) bool) error {
	archive, err := zip.NewReader(raw, raw.size)
	if err != nil {
		return err
	}
	found := false
	for _, s := range w.sheets {
		hasHeader, err := w.sheetRows(archive, s, yield)
		if err != nil {
			return fmt.Errorf("sheet %s: %w", quote(s.name), err)
		}
		found = found || hasHeader
	}
	if !found {
		return errors.New("no sheet has a header row with a known column name, each name in a cell of its own; add one")
	}
	return nil
}

func (w *workbook) sheetRows(archive *zip.Reader, s sheet, yield func(Row) bool) (hasHeader bool, err error) {
	var first []record
	for rec, err := range w.records(archive, s.part) {
		if err != nil {
			return false, err
		}
		if rec.fields = slices.Clone(rec.fields); filled(rec.fields) > 0 {
			first = append(first, rec)
		}
		if len(first) == sampleRecords {
			break
		}
	}
	h := findHeader(first, w.known)
	if h.line == 0 {
		return false, nil
	}
	f, err := newCSV(dialect{}, h, nil)
	if err != nil {
		return true, err
	}

	for rec, err := range w.records(archive, s.part) {
		if err != nil {
			return true, err
		}
		// A sheet leaves empty cells out, and one in the margin is no sign of a row that has slipped.
		for len(rec.fields) < len(h.columns) {
			rec.fields = append(rec.fields, "")
		}
		for len(f.columns) < len(rec.fields) {
			f.columns = append(f.columns, Cell{})
		}
		if row, ok := f.row(source{}, rec); ok {
			if row.Model = s.name; !yield(row) {
				return true, errStopped
			}
		}
	}
	return true, nil
}

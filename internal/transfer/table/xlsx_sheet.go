package table

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"regexp"
	"strconv"
	"strings"
)

const maxSheetColumns = 16384

// xmlEscapePattern is how a workbook spells a character that XML cannot hold.
var xmlEscapePattern = regexp.MustCompile(`_x[[:xdigit:]]{4}_`)

// xmlPart streams a large part of a workbook.
type xmlPart struct {
	io.Closer
	in  *lineCounter
	dec *xml.Decoder
}

func openPart(archive *zip.Reader, name string) (*xmlPart, error) {
	file, err := archive.Open(name)
	if err != nil {
		return nil, err
	}
	in := &lineCounter{r: file}
	return &xmlPart{file, in, xml.NewDecoder(in)}, nil
}

// each calls read at the start of every element of a name, which must read the element to its end.
func (p *xmlPart) each(name string, read func(xml.StartElement) error) error {
	for {
		p.in.sinceRow = 0
		token, err := p.dec.RawToken()
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == name {
			err = read(start)
		} else if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

// text reads a cell or a shared string to its end. A formula without a value was never worked out.
func (p *xmlPart) text(element string) (text string, uncomputed bool, err error) {
	var inText, phonetic bool
	for {
		token, err := p.dec.RawToken()
		switch t := token.(type) {
		case nil:
			return "", false, err
		case xml.StartElement:
			inText, phonetic = t.Name.Local == "v" || t.Name.Local == "t", phonetic || t.Name.Local == "rPh"
			uncomputed = t.Name.Local == "f" || uncomputed && !inText
		case xml.CharData:
			if inText && !phonetic {
				text += string(t)
			}
		case xml.EndElement:
			if inText = false; t.Name.Local == element {
				return unescapeXML(text), uncomputed, nil
			}
		}
	}
}

func unescapeXML(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return xmlEscapePattern.ReplaceAllStringFunc(text, func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // the pattern has checked it
		return string(rune(code))
	})
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// records gives the rows of a sheet. A record's fields last until the next.
func (w *workbook) records(archive *zip.Reader, name string) iter.Seq2[record, error] {
	return func(yield func(record, error) bool) {
		var rec record
		part, err := openPart(archive, name)
		if err == nil {
			defer part.Close()
			err = part.each("row", func(row xml.StartElement) error {
				line, _ := strconv.Atoi(attribute(row, "r")) // without a number, it is the next
				rec = record{line: max(line, rec.line+1), fields: rec.fields[:0]}
				if err := w.readRow(part, &rec); err != nil {
					return err
				}
				if !yield(rec, nil) {
					return errStopped
				}
				return nil
			})
		}
		if errors.Is(err, errRowTooLong) {
			yield(record{}, fmt.Errorf("line %d: %w", rec.line, errRowTooLong))
		} else if err != nil && !errors.Is(err, errStopped) {
			yield(record{}, damagedWorkbook(err))
		}
	}
}

func (w *workbook) readRow(part *xmlPart, rec *record) error {
	for size := 0; size <= maxRowSize; {
		token, err := part.dec.RawToken()
		if end, ok := token.(xml.EndElement); err != nil || ok && end.Name.Local == "row" {
			return err
		}
		cell, ok := token.(xml.StartElement)
		if !ok || cell.Name.Local != "c" {
			continue
		}
		text, uncomputed, err := part.text("c")
		if err == nil {
			text, err = w.value(cell, text)
		}
		if err != nil {
			return err
		}
		place := attribute(cell, "r")
		if uncomputed {
			rec.problem = fmt.Errorf("the cell %s holds a formula that was never worked out; open the workbook and save it again", quote(place))
		}
		for column := columnNumber(place); len(rec.fields) < column-1; {
			rec.fields = append(rec.fields, "")
		}
		if text = strings.TrimSpace(text); isNull(text) {
			text = ""
		}
		rec.fields, size = append(rec.fields, text), size+len(text)
	}
	return errRowTooLong
}

// columnNumber is 28 for AB12, and 0 for a cell that does not say where it is.
func columnNumber(place string) (n int) {
	for i := 0; i < len(place) && place[i] >= 'A' && place[i] <= 'Z'; i++ {
		n = min(26*n+int(place[i]-'A')+1, maxSheetColumns)
	}
	return n
}

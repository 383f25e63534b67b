package table

import (
	"archive/zip"
	"encoding/xml"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// numberStyle is what a cell's format says of its number.
type numberStyle int

const (
	plainNumber numberStyle = iota
	dayCount
	scientific
)

// literalPattern fits the parts of a number format that are shown as they are, or give a colour or a language.
var literalPattern = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)

func readStyles(archive *zip.Reader, name string) (styles []numberStyle, err error) {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var part struct {
		Formats []numberFormat `xml:"numFmts>numFmt"`
		Styles  []numberFormat `xml:"cellXfs>xf"`
	}
	err = readPart(archive, name, &part)
	codes := map[int]string{}
	for _, f := range part.Formats {
		codes[f.ID] = strings.ToLower(literalPattern.ReplaceAllString(f.Code, ""))
	}
	for _, s := range part.Styles {
		styles = append(styles, styleOf(s.ID, codes[s.ID]))
	}
	return styles, err
}

// styleOf knows the built-in formats, which have no code, by their ids.
func styleOf(id int, code string) numberStyle {
	switch builtIn := code == ""; {
	case strings.Contains(code, "e+"), builtIn && (id == 11 || id == 48):
		return scientific
	case strings.ContainsAny(code, "dy"), builtIn && (id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31):
		return dayCount
	}
	return plainNumber
}

// value gives a cell's text from what the sheet stores.
func (w *workbook) value(cell xml.StartElement, stored string) (string, error) {
	switch kind := attribute(cell, "t"); {
	case stored == "":
		return "", nil
	case kind == "s":
		return w.strings.get(stored)
	case kind != "" && kind != "n":
		return stored, nil
	}

	style := plainNumber
	if i, err := strconv.Atoi(attribute(cell, "s")); err == nil && i >= 0 && i < len(w.styles) {
		style = w.styles[i]
	}
	return w.number(stored, style), nil
}

func (w *workbook) number(stored string, style numberStyle) string {
	const (
		lastDay    = 2_958_465 // 9999-12-31
		exactBelow = 1e15      // a spreadsheet keeps 15 digits
	)
	n, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil:
		return stored
	case style == dayCount && n >= 1 && n <= lastDay:
		start := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
		if w.from1904 {
			start = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
		}
		return time.UnixMilli(start.UnixMilli() + int64(math.Round(n*24*60*60*1000))).UTC().Format(time.DateTime + ".999")
	case math.Abs(n) >= exactBelow, style == scientific && n != 0 && math.Mod(n, 10_000) == 0:
		// The second is a 9.63944E+11 that was read from a CSV. Digits knows both for destroyed.
		return strconv.FormatFloat(n, 'E', -1, 64)
	}
	return strconv.FormatFloat(n, 'f', -1, 64)
}

package table

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
)

// tokenKind is one of these, or else the mark of punctuation itself.
type tokenKind byte

const (
	endToken    tokenKind = 0
	wordToken   tokenKind = 'w' // a keyword, a bare name or a number
	nameToken   tokenKind = 'n' // a name in quotes
	stringToken tokenKind = 's'
)

// sqlScanner cuts SQL into tokens as it streams by. The parsers of MySQL and
// PostgreSQL hold a whole statement in memory, and one INSERT may be a whole table.
type sqlScanner struct {
	sqlDump
	in   *bufio.Reader
	err  error
	line int

	kind    tokenKind
	text    []byte // cut off beyond maxRowSize
	startAt int    // the token's line
}

// read gives 0 at the end, and sets err.
func (s *sqlScanner) read() byte {
	c, err := s.in.ReadByte()
	if err != nil {
		s.stop(err)
	} else if c == s.lineEnd {
		s.line++
	}
	return c
}

func (s *sqlScanner) stop(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *sqlScanner) peek() byte {
	next, err := s.in.Peek(1)
	if err != nil {
		if !errors.Is(err, io.EOF) {
			s.stop(err)
		}
		return 0
	}
	return next[0]
}

func (s *sqlScanner) keep(c byte) {
	if len(s.text) <= maxRowSize {
		s.text = append(s.text, c)
	}
}

// next moves to the next token. What the end of the file cuts short is an endToken.
func (s *sqlScanner) next() {
	afterE := s.is("E")
	for s.kind = endToken; s.kind == endToken && s.err == nil; {
		s.text, s.startAt = s.text[:0], s.line
		switch c := s.read(); {
		case c <= ' ':
		case c == '-' && s.peek() == '-', c == '#' && s.mysql:
			s.restOfLine()
		case c == '/' && s.peek() == '*':
			s.read()
			s.skipPast("*/")
		case c == '\'':
			s.kind = stringToken
			s.quoted(c, s.mysql || afterE)
		case c == '"' || c == '`':
			s.kind = nameToken
			s.quoted(c, s.mysql && c == '"')
		case isWordByte(c):
			s.word(c)
		default:
			s.kind = tokenKind(c)
		}
	}
	if s.err != nil {
		s.kind = endToken
	}
}

func isWordByte(c byte) bool {
	return c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' || c == '$' || c >= 0x80
}

func (s *sqlScanner) word(first byte) {
	s.kind = wordToken
	s.keep(first)
	number := first >= '0' && first <= '9'
	for last := first; ; {
		if c := s.peek(); !isWordByte(c) && (!number || c != '.' && (last|0x20 != 'e' || c != '+' && c != '-')) {
			return
		}
		last = s.read()
		s.keep(last)
		if first == '$' && last == '$' && !s.mysql { // PostgreSQL's $tag$ … $tag$, around a function's body
			s.skipPast(string(s.text))
			return
		}
	}
}

func (s *sqlScanner) quoted(quote byte, escapes bool) {
	for s.err == nil {
		c := s.read()
		switch {
		case c == quote && s.peek() != quote:
			return
		case c == quote:
			s.read()
		case c == '\\' && escapes:
			c = s.read()
			if i := strings.IndexByte(escapeLetters, c); i >= 0 {
				c = escapedBytes[i]
			}
		}
		s.keep(c)
	}
}

func (s *sqlScanner) skipPast(end string) {
	for last := make([]byte, len(end)); s.err == nil && string(last) != end; {
		copy(last, last[1:])
		last[len(last)-1] = s.read()
	}
}

// restOfLine reads it into text, without its end.
func (s *sqlScanner) restOfLine() {
	s.text = s.text[:0]
	for {
		part, err := s.in.ReadSlice(s.lineEnd)
		if len(s.text) <= maxRowSize {
			s.text = append(s.text, part...)
		}
		if errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		if err != nil {
			s.stop(err)
		}
		s.line++
		s.text = bytes.TrimRight(s.text, "\r\n")
		return
	}
}

// is reports whether the token is one of some keywords.
func (s *sqlScanner) is(keywords ...string) bool {
	for _, word := range keywords {
		if s.kind == wordToken && len(s.text) == len(word) && strings.EqualFold(string(s.text), word) {
			return true
		}
	}
	return false
}

// skip passes over any of some keywords.
func (s *sqlScanner) skip(keywords ...string) {
	for s.is(keywords...) {
		s.next()
	}
}

// skipItem moves to the comma or the bracket that ends an item of a list.
func (s *sqlScanner) skipItem() {
	for depth := 0; s.kind != endToken && s.kind != ';' && (depth > 0 || s.kind != ',' && s.kind != ')'); s.next() {
		switch s.kind {
		case '(', '[':
			depth++
		case ')', ']':
			depth--
		}
	}
}

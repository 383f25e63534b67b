package config

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/miftah-auth/miftah/internal/text/textfile"
)

// variable is what one line of .env assigns.
type variable struct {
	value      string
	line       int
	doubt      error // why the value may not be what was meant
	unreadable bool  // there is no value at all
}

type variables map[string]variable

var (
	remark      = regexp.MustCompile(`[\t\p{Zs}]#([\t\p{Zs}]|$)`)
	beforeHash  = regexp.MustCompile(`^(.*\S.*)[\t\p{Zs}]#`)
	curlyQuoted = regexp.MustCompile(`^[“”‘’„].*[“”‘’]$`)
	swallowed   = regexp.MustCompile(`\n\s*(export\s+)?` + prefix + `\w+\s*=`)
	escape      = regexp.MustCompile(`(?s)\\.`)
	reference   = regexp.MustCompile(`\\\$|\$\{[A-Z0-9_]+\}|\$[({]?[A-Z0-9_]+`)
)

// isBlank also holds for the marks of direction that come along when Arabic is pasted.
func isBlank(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

// read takes the value that text starts with, and gives the text after it.
func (earlier variables) read(text string) (v variable, rest string) {
	line, rest, _ := strings.Cut(text, "\n")
	start := strings.TrimLeftFunc(line, isBlank)
	if strings.HasPrefix(start, `"`) || strings.HasPrefix(start, "'") {
		var after string
		if v, after = earlier.quoted(text[len(line)-len(start):]); !v.unreadable {
			rest = after
		}
	} else {
		v = earlier.bare(line)
	}
	v.doubt = cmp.Or(textfile.Check(v.value), v.doubt)
	v.unreadable = v.unreadable || strings.ContainsRune(v.value, 0)
	return v, rest
}

func (earlier variables) bare(line string) variable {
	if at := remark.FindStringIndex(line); at != nil {
		line = line[:at[0]]
	} else if match := beforeHash.FindStringSubmatch(line); match != nil {
		line = match[1]
	}
	line = strings.TrimSpace(line)
	v := earlier.expand(line)
	if curlyQuoted.MatchString(line) {
		v.doubt = errors.New(`the quotes are a word processor's curly ones: type ' or " instead`)
	}
	return v
}

// quoted reads a value that may take several lines.
func (earlier variables) quoted(text string) (v variable, rest string) {
	quote, end := text[0], 1
	for ; end < len(text) && text[end] != quote; end++ {
		if text[end] == '\\' && (quote == '"' || strings.HasPrefix(text[end+1:], "'")) {
			end++
		}
	}
	if end >= len(text) || swallowed.MatchString(text[:end]) {
		return variable{unreadable: true, doubt: fmt.Errorf("the quote %c is never closed", quote)}, ""
	}
	inside, rest := text[1:end], text[end+1:]
	tail, _, _ := strings.Cut(rest, "\n")
	if tail = strings.TrimLeftFunc(tail, isBlank); !comment.MatchString(tail) && !assignment.MatchString(tail) {
		return variable{unreadable: true, doubt: fmt.Errorf("text follows the closing quote: put a value that holds %c in the other kind of quotes", quote)}, ""
	}
	if quote == '\'' {
		return variable{value: inside}, rest
	}

	var doubt error
	v = earlier.expand(escape.ReplaceAllStringFunc(inside, func(pair string) string {
		switch c := pair[1:]; {
		case c == "n":
			return "\n"
		case c == "r":
			return "\r"
		case c == "$":
			return pair
		case unicode.IsLetter([]rune(c)[0]) || unicode.IsDigit([]rune(c)[0]):
			doubt = errors.New(`between double quotes a \ would be dropped: put the value in single quotes`)
		}
		return pair[1:]
	}))
	v.doubt = cmp.Or(doubt, v.doubt)
	return v, rest
}

// expand replaces $NAME and ${NAME} by the value of an earlier line, and \$ by $.
func (earlier variables) expand(text string) (v variable) {
	v.value = reference.ReplaceAllStringFunc(text, func(match string) string {
		if match == `\$` {
			return "$"
		}
		from, found := earlier[strings.Trim(match, "$({}")]
		switch unclosed := strings.ContainsAny(match, "({") && !strings.HasSuffix(match, "}"); {
		case !found || unclosed:
			v.doubt = errors.New("a $ in the value names no variable of an earlier line, and would be dropped with the capitals and digits after it: " +
				"put the value in single quotes to keep them")
		case from.doubt != nil:
			v.doubt = fmt.Errorf("it takes its value from line %d: %w", from.line, from.doubt)
		}
		return from.value
	})
	return v
}

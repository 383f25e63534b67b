package compose

import (
	"encoding/json/jsontext"
	"encoding/json/v2"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/miftah-auth/miftah/internal/text/textfile"
)

// decode reads a file of texts whole, or names the line that is in the way.
func decode(content []byte) (catalogue, error) {
	text := textfile.Decode(content)
	for i, line := range strings.Split(text, "\n") {
		if err := textfile.CheckWords(line); err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	at := func(offset int64, cause string) error {
		return fmt.Errorf("line %d: %s", 1+strings.Count(text[:min(int(offset), len(text))], "\n"), cause)
	}

	var texts catalogue
	decoder := jsontext.NewDecoder(strings.NewReader(text))
	err := json.UnmarshalDecode(decoder, &texts, json.RejectUnknownMembers(true), json.MatchCaseInsensitiveNames(true))
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return nil, at(syntax.ByteOffset, syntaxCause(syntax, text[min(int(syntax.ByteOffset), len(text)):]))
	}
	if meaning, ok := errors.AsType[*json.SemanticError](err); ok {
		if errors.Is(err, json.ErrUnknownName) {
			return nil, at(meaning.ByteOffset, fmt.Sprintf("unknown field %q: want sms, subject or body", meaning.JSONPointer.LastToken()))
		}
		return nil, at(meaning.ByteOffset, `want the form {"en": {"reset": {"sms": "…"}}}`)
	}
	if err != nil {
		return nil, fmt.Errorf("the file holds no JSON: %w", err)
	}

	end := decoder.InputOffset()
	if rest := strings.TrimSpace(strings.TrimRight(text[end:], "\x1a")); rest != "" {
		first, _, _ := strings.Cut(strings.TrimLeft(rest, ", \t\n"), "\n")
		return nil, at(end, fmt.Sprintf("the JSON ends here, perhaps by a } too many, but text follows: %.60s", first))
	}
	return texts, nil
}

func syntaxCause(err *jsontext.SyntacticError, from string) string {
	starts := func(marks string) bool { return strings.IndexAny(from, marks) == 0 }
	switch {
	case errors.Is(err, jsontext.ErrDuplicateName):
		return fmt.Sprintf("%q is given twice: put its texts together", err.JSONPointer.LastToken())
	case errors.Is(err, io.ErrUnexpectedEOF):
		return "unexpected EOF: a } or a quote is missing"
	case starts("“”‘’«»'"):
		return `JSON takes only straight double quotes, "`
	case starts("/#"):
		return "JSON has no comments"
	case starts("\n"):
		return `a quote is not closed on its line: write \n for a new line in a text`
	case starts(",") && strings.IndexAny(strings.TrimSpace(from[1:]), "}") == 0:
		return "JSON has no comma before a }"
	}
	return err.Err.Error()
}

package api

import (
	"encoding/json/jsontext"
	"encoding/json/v2"
	"slices"
)

// FieldErrors is an object of sentences by input, in the order of the inputs.
type FieldErrors []FieldError

// FieldError is what is wrong with one input.
type FieldError struct {
	Name     string
	Messages []string
}

func (e *FieldErrors) add(name, message string) {
	i := slices.IndexFunc(*e, func(f FieldError) bool { return f.Name == name })
	if i < 0 {
		i, *e = len(*e), append(*e, FieldError{Name: name})
	}
	(*e)[i].Messages = append((*e)[i].Messages, message)
}

// First is the first sentence, or otherwise if there is none.
func (e FieldErrors) First(otherwise string) string {
	if len(e) == 0 {
		return otherwise
	}
	return e[0].Messages[0]
}

// Count is the number of sentences.
func (e FieldErrors) Count() (n int) {
	for _, f := range e {
		n += len(f.Messages)
	}
	return n
}

// MarshalJSONTo implements json.MarshalerTo.
func (e FieldErrors) MarshalJSONTo(out *jsontext.Encoder) error {
	if err := out.WriteToken(jsontext.BeginObject); err != nil {
		return err
	}
	for _, f := range e {
		if err := out.WriteToken(jsontext.String(f.Name)); err != nil {
			return err
		}
		if err := json.MarshalEncode(out, f.Messages); err != nil {
			return err
		}
	}
	return out.WriteToken(jsontext.EndObject)
}

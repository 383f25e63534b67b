package api

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/miftah-auth/miftah/internal/auth/fault"
)

// Validator gathers every rule that a request's inputs break, in the order asked.
type Validator struct {
	r      *Request
	broken []fault.Field
	err    error
}

// Validate starts on the request's body or, for a GET, its query.
func (r *Request) Validate() *Validator { return &Validator{r: r} }

// Err is the fault to return, or nil if all is well.
func (v *Validator) Err() error {
	if v.err != nil || len(v.broken) == 0 {
		return v.err
	}
	return fault.Invalid(v.broken...)
}

// Input is one value under validation. Rules pass an absent one, but for Required.
type Input struct {
	v      *Validator
	name   string
	text   string
	given  bool // even if of the wrong type
	failed bool
}

// Text reads an input, trimmed. An empty one is absent.
func (v *Validator) Text(name string) *Input {
	in := v.Password(name)
	if in.text != "" {
		in.text = trim(in.text)
		in.given = in.text != ""
	}
	return in
}

// Password reads an input exactly as it was sent.
func (v *Validator) Password(name string) *Input {
	value := v.r.form[name]
	if value.kind == kindBool || value.kind == kindOther {
		in := &Input{v: v, name: name, given: true}
		return in.Fail("string", "")
	}
	return v.Value(name, value.text)
}

// Value puts a header or a part of the path under validation.
func (v *Validator) Value(name, text string) *Input {
	return &Input{v: v, name: name, text: text, given: text != ""}
}

// Header reads a header whose name has an underscore, or a hyphen in its place.
func (v *Validator) Header(name string) *Input {
	h := v.r.Event.Request.Header
	return v.Value(name, strings.ToValidUTF8(cmp.Or(h.Get(name), h.Get(strings.ReplaceAll(name, "_", "-"))), "?"))
}

// JSON reads an object, or one that a form carries as text. It is nil if absent.
func (v *Validator) JSON(name string) []byte {
	if value := v.r.form[name]; v.Has(name) {
		return []byte(value.raw + value.text)
	}
	return nil
}

// Sent reports whether the request has the key at all, even as null.
func (v *Validator) Sent(name string) bool { return v.r.form.has(name) }

// Has reports whether the request has a value for the key.
func (v *Validator) Has(name string) bool {
	value := v.r.form[name]
	return value.kind == kindOther || trim(value.text) != ""
}

// Bool reads true or false, 1 or 0. It is nil if absent.
func (v *Validator) Bool(name string) *bool {
	if !v.Has(name) {
		return nil
	}
	b, err := strconv.ParseBool(trim(v.r.form[name].text))
	if err != nil {
		v.Value(name, "").Fail("boolean", "")
		return nil
	}
	return &b
}

// trim also drops the invisible marks that come with pasted right-to-left text.
// It keeps an emoji flag whole, whose last characters are of that class too.
func trim(s string) string {
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r <= 0xFFFF && unicode.Is(unicode.Cf, r) })
}

// String is the value, or empty if absent.
func (in *Input) String() string { return in.text }

// Or is the value, or else a default.
func (in *Input) Or(otherwise string) string { return cmp.Or(in.text, otherwise) }

// OK reports whether the input is there and has broken no rule so far.
func (in *Input) OK() bool { return in.text != "" && !in.failed }

// Fail records a broken rule, whose sentence is "FIELD.RULE" or else "rule.RULE".
func (in *Input) Fail(rule, param string) *Input {
	in.failed = true
	in.v.broken = append(in.v.broken, fault.Field{Name: in.name, Rule: rule, Param: param})
	return in
}

// Check breaks a rule if the input is there and ok is false.
func (in *Input) Check(ok bool, rule, param string) *Input {
	if in.text != "" && !ok {
		in.Fail(rule, param)
	}
	return in
}

// Required refuses an absent input.
func (in *Input) Required() *Input {
	if !in.given {
		in.Fail("required", "")
	}
	return in
}

// RequiredWithout refuses an absent input when the other is absent too.
func (in *Input) RequiredWithout(other string) *Input {
	if !in.given && !in.v.Has(other) {
		in.Fail("required_without", in.v.r.door.catalog.FieldName(in.v.r.Language, other))
	}
	return in
}

// Min is the fewest characters.
func (in *Input) Min(n int) *Input {
	return in.Check(utf8.RuneCountInString(in.text) >= n, "min", strconv.Itoa(n))
}

// Max is the most characters.
func (in *Input) Max(n int) *Input {
	return in.Check(utf8.RuneCountInString(in.text) <= n, "max", strconv.Itoa(n))
}

// Lower folds the value's case.
func (in *Input) Lower() *Input {
	in.text = strings.ToLower(in.text)
	return in
}

// In allows only the listed values.
func (in *Input) In(allowed ...string) *Input {
	return in.Check(slices.Contains(allowed, in.text), "in", "")
}

// Confirmed wants the same value again under NAME_confirmation.
func (in *Input) Confirmed() *Input {
	return in.Check(in.v.r.form[in.name+"_confirmation"] == value{kind: kindText, text: in.text}, "confirmed", "")
}

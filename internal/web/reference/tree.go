package reference

import (
	"encoding/json/jsontext"
	"encoding/json/v2"
	"slices"
)

// object is a JSON object that keeps its order, since viewers show paths and
// fields as they come. A value is an *object, a []any or a scalar. A nil
// *object reads as empty.
type object struct {
	keys   []string
	values map[string]any
}

func newObject() *object { return &object{values: map[string]any{}} }

func (o *object) get(key string) any {
	if o == nil {
		return nil
	}
	return o.values[key]
}

// at is the object at a path, or nil.
func (o *object) at(path ...string) *object {
	for _, key := range path {
		o, _ = o.get(key).(*object)
	}
	return o
}

func (o *object) set(key string, value any) *object {
	if _, ok := o.values[key]; !ok {
		o.keys = append(o.keys, key)
	}
	o.values[key] = value
	return o
}

// take removes a member, and gives its value.
func (o *object) take(key string) any {
	value := o.values[key]
	delete(o.values, key)
	o.keys = slices.DeleteFunc(o.keys, func(k string) bool { return k == key })
	return value
}

// children lists the members that are objects.
func (o *object) children() (all []*object) {
	for _, key := range o.keys {
		if child := o.at(key); child != nil {
			all = append(all, child)
		}
	}
	return all
}

// merge copies another object's members over this one's, at every depth. A
// reference is whole: it replaces what was there, and is replaced.
func (o *object) merge(other *object) *object {
	for _, key := range other.keys {
		mine, theirs := o.at(key), other.at(key)
		switch {
		case theirs == nil:
			o.set(key, other.get(key))
		case mine == nil, mine.ref() != "", theirs.ref() != "":
			o.set(key, theirs.clone())
		default:
			mine.merge(theirs)
		}
	}
	return o
}

func (o *object) clone() *object { return newObject().merge(o) }

func (o *object) ref() string {
	ref, _ := o.get("$ref").(string)
	return ref
}

// MarshalJSONTo implements json.MarshalerTo.
func (o *object) MarshalJSONTo(out *jsontext.Encoder) error {
	if err := out.WriteToken(jsontext.BeginObject); err != nil {
		return err
	}
	for _, key := range o.keys {
		if err := out.WriteToken(jsontext.String(key)); err != nil {
			return err
		}
		if err := json.MarshalEncode(out, o.values[key]); err != nil {
			return err
		}
	}
	return out.WriteToken(jsontext.EndObject)
}

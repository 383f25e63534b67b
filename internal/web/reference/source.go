package reference

import (
	"fmt"
	"slices"

	"go.yaml.in/yaml/v4"

	files "github.com/miftah-auth/miftah/pb_public/reference"
)

const refPrefix = "#/components/"

// readSource reads one file of pb_public/reference/openapi.
func readSource(name string) (*object, error) {
	content, err := files.Files.ReadFile("openapi/" + name + ".yaml")
	if err != nil {
		return nil, err
	}
	var file yaml.Node
	if err := yaml.Unmarshal(content, &file); err != nil {
		return nil, fmt.Errorf("%s.yaml: %w", name, err)
	}
	source, err := readObject(file.Content[0])
	if err != nil {
		return nil, fmt.Errorf("%s.yaml: %w", name, err)
	}
	return source, nil
}

func readValue(n *yaml.Node) (value any, err error) {
	switch {
	case n.Kind == yaml.AliasNode:
		return readValue(n.Alias)
	case n.Kind == yaml.MappingNode:
		return readObject(n)
	case n.Tag == "!ref":
		return newObject().set("$ref", refPrefix+n.Value), nil
	case n.Kind == yaml.SequenceNode:
		list := make([]any, len(n.Content))
		for i, item := range n.Content {
			if list[i], err = readValue(item); err != nil {
				return nil, err
			}
		}
		return list, nil
	}
	err = n.Decode(&value)
	return value, err
}

func readObject(n *yaml.Node) (*object, error) {
	base, o := newObject(), newObject()
	for pair := range slices.Chunk(n.Content, 2) {
		value, err := readValue(pair[1])
		if err != nil {
			return nil, err
		}
		if shared, ok := value.(*object); ok && pair[0].Value == "<<" {
			base = shared
		} else {
			o.set(pair[0].Value, value)
		}
	}
	o = base.merge(o) // at every depth, as files merge, and unlike plain YAML
	if n.Tag != "!exact" {
		return o, nil
	}

	properties := o.at("properties")
	if properties == nil {
		return nil, fmt.Errorf("line %d: !exact needs properties", n.Line)
	}
	return newObject().set("type", "object").set("additionalProperties", false).set("required", properties.keys).merge(o), nil
}

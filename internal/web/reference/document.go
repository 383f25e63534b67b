package reference

import (
	"encoding/json/jsontext"
	"encoding/json/v2"
	"fmt"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/config"
)

// sourcesOf lists an API's own files, in the order that they are read and shown.
func sourcesOf(api string, cfg *config.Config) []string {
	when := func(on bool, name string) []string {
		if on {
			return []string{name}
		}
		return nil
	}
	switch api {
	case "mobile":
		return slices.Concat(
			[]string{"mobile/api", "mobile/inputs", "mobile/sign-in"}, when(cfg.CodeSignIn, "mobile/code-sign-in"),
			[]string{"mobile/challenge", "logout", "user", "mobile/password", "mobile/profile", "mobile/devices", "mobile/resources"})
	case "basic":
		return append([]string{"basic/api", "logout", "user"}, when(cfg.Serves("syrian"), "basic/beside-syrian")...)
	case "syrian", "marketplace":
		return []string{api + "/api", "logout", "user"}
	case "v1":
		return []string{"v1/api", "v1/sign-in", "user", "v1/users"}
	}
	return []string{api + "/api"}
}

// document builds an API's OpenAPI document, as these settings make it.
func document(api string, cfg *config.Config, version string) ([]byte, error) {
	doc := newObject()
	for _, name := range append([]string{"shared", "failures"}, sourcesOf(api, cfg)...) {
		source, err := readSource(name)
		if err != nil {
			return nil, err
		}
		doc.merge(source)
	}

	doc.at("info").set("version", version)
	if prefix := cfg.PathPrefix(); prefix != "" {
		doc.set("servers", []any{newObject().set("url", prefix)})
	}
	if api == "mobile" {
		doc.at("components", "schemas", "NewPassword").set("maxLength", cfg.MobilePasswordMax)
	}
	spreadShared(doc)
	dropUnused(doc)
	return json.Marshal(doc, jsontext.WithIndent("  "))
}

// spreadShared puts each x-every-… part where it belongs.
func spreadShared(doc *object) {
	info, everyOperation, everyResponse := doc.at("info"), doc.at("x-every-operation"), doc.at("x-every-response")
	info.set("description", fmt.Sprint(info.get("description"), "\n", doc.take("x-every-description")))
	doc.take("x-every-operation")
	doc.take("x-every-response")

	responses := doc.at("components", "responses").children()
	for _, path := range doc.at("paths").children() {
		for _, operation := range path.children() {
			all := everyOperation.at("responses").clone().merge(operation.at("responses"))
			if operation == path.at("get") {
				all.take("413") // its body is never read
			}
			slices.Sort(all.keys)
			operation.set("responses", all)
			if shape := operation.take("x-failure"); shape != nil {
				reshapeFailures(doc, all, shape)
			}
			responses = append(responses, all.children()...)
		}
	}
	for _, response := range responses {
		if response.ref() == "" {
			response.merge(everyResponse)
		}
	}
}

// reshapeFailures gives an operation its own copies of the shared failures, with another body.
func reshapeFailures(doc, responses *object, shape any) {
	for _, status := range responses.keys {
		if shared := resolve(doc, responses.at(status).ref()); shared != nil && status >= "400" {
			own := shared.clone()
			own.at("content").set("application/json", newObject().set("schema", shape))
			responses.set(status, own)
		}
	}
}

// resolve finds the component that a reference names, or gives nil.
func resolve(doc *object, ref string) *object {
	kind, name, _ := strings.Cut(strings.TrimPrefix(ref, refPrefix), "/")
	return doc.at("components", kind, name)
}

// dropUnused removes the components that no path leads to, which generators would make types of.
func dropUnused(doc *object) {
	used := map[string]bool{}
	var visit func(value any)
	visit = func(value any) {
		switch v := value.(type) {
		case []any:
			for _, item := range v {
				visit(item)
			}
		case *object:
			if ref := v.ref(); ref != "" && !used[ref] {
				used[ref] = true
				if target := resolve(doc, ref); target != nil {
					visit(target)
				}
			}
			for _, member := range v.values {
				visit(member)
			}
		}
	}
	visit(doc.at("paths"))

	components := doc.at("components")
	for _, kind := range components.keys {
		group := components.at(kind)
		for _, name := range slices.Clone(group.keys) {
			if kind != "securitySchemes" && !used[refPrefix+kind+"/"+name] {
				group.take(name)
			}
		}
	}
}

package reference

import (
	"encoding/json/jsontext"
	"encoding/json/v2"
	"fmt"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/config"
)

// document builds an API's OpenAPI document, as these settings make it.
func document(api string, cfg *config.Config, version string) ([]byte, error) {
	sources, err := sourcesOf(api, cfg)
	if err != nil {
		return nil, err
	}
	doc := newObject()
	for _, name := range sources {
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
	postParameters, _ := doc.at("x-every-post").get("parameters").([]any)
	doc.take("x-every-post")
	doc.take("x-every-operation")
	doc.take("x-every-response")

	responses := doc.at("components", "responses").children()
	for _, path := range doc.at("paths").children() {
		for _, operation := range path.children() {
			if operation.take("x-bare") != nil { // it does not pass through package api
				continue
			}
			if operation == path.at("post") && operation.at("requestBody", "content", "multipart/form-data") == nil {
				own, _ := operation.get("parameters").([]any)
				operation.set("parameters", slices.Concat(own, postParameters))
			}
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

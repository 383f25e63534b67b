package main

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

// bundler gathers what several runs of esbuild make.
type bundler struct {
	dir      string
	files    map[string][]byte
	outputOf map[string]string // the file that each source went into
}

func (b *bundler) run(options api.BuildOptions) error {
	options.AbsWorkingDir, options.Outdir = b.dir, outDir
	options.Bundle, options.Metafile, options.Charset = true, true, api.CharsetUTF8
	options.MinifyWhitespace, options.MinifyIdentifiers, options.MinifySyntax = true, true, true
	options.Engines = []api.Engine{{Name: api.EngineChrome, Version: "93"}, {Name: api.EngineSafari, Version: "15.4"}, {Name: api.EngineFirefox, Version: "98"}}

	result := api.Build(options)
	if problems := slices.Concat(result.Errors, result.Warnings); len(problems) > 0 {
		return errors.New(strings.Join(api.FormatMessages(problems, api.FormatMessagesOptions{}), ""))
	}
	var meta struct {
		Outputs map[string]struct{ Inputs map[string]struct{} }
	}
	if err := json.Unmarshal([]byte(result.Metafile), &meta); err != nil {
		return err
	}
	for _, file := range result.OutputFiles {
		name := outDir + "/" + filepath.Base(file.Path)
		// An entry that holds no source only imports the shared file, which the page loads itself.
		for source := range meta.Outputs[name].Inputs {
			if strings.HasPrefix(source, "assets/") {
				b.outputOf[source], b.files[name] = name, file.Contents
			}
		}
	}
	return nil
}

// settingsFromPage stands in for the settings module, which would cost a request of its own.
func settingsFromPage() api.Plugin {
	const name = "settings"
	return api.Plugin{Name: name, Setup: func(build api.PluginBuild) {
		build.OnResolve(api.OnResolveOptions{Filter: `/settings\.js$`}, func(api.OnResolveArgs) (api.OnResolveResult, error) {
			return api.OnResolveResult{Path: name, Namespace: name}, nil
		})
		build.OnLoad(api.OnLoadOptions{Filter: ".", Namespace: name}, func(api.OnLoadArgs) (api.OnLoadResult, error) {
			return api.OnLoadResult{Contents: new(`export default JSON.parse(document.querySelector('meta[name="miftah-settings"]').content)`)}, nil
		})
	}}
}

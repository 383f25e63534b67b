package reference

import (
	"io/fs"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/config"
	files "github.com/miftah-auth/miftah/pb_public/reference"
)

// Describes reports whether there is a document of that name, which is a folder with an api.yaml.
func Describes(name string) bool {
	_, err := fs.Stat(files.Files, "openapi/"+name+"/api.yaml")
	return err == nil
}

// sourcesOf lists a document's files in the order that they are read and shown:
// those that it starts from, and then the rest of its folder.
func sourcesOf(api string, cfg *config.Config) ([]string, error) {
	names := append([]string{"shared", "failures"}, firstSources(api)...)
	folder, err := fs.ReadDir(files.Files, "openapi/"+api)
	for _, file := range folder {
		if name := api + "/" + strings.TrimSuffix(file.Name(), ".yaml"); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return !applies(name, cfg) }), err
}

func firstSources(api string) []string {
	switch api {
	case "mobile":
		return []string{
			"mobile/api", "mobile/inputs", "mobile/sign-in", "mobile/code-sign-in", "second-step", "mobile/challenge",
			"logout", "user", "mobile/password", "mobile/profile", "mobile/devices",
		}
	case "basic", "syrian", "marketplace":
		return []string{api + "/api", "second-step", "logout", "user"}
	case "v1":
		return []string{"v1/api", "v1/sign-in", "second-step", "user"}
	case "account":
		return []string{"mobile/api", "mobile/inputs", "account/api", "second-step"}
	}
	return []string{"mobile/api", "mobile/inputs", api + "/api"} // for mobile's envelope and schemas: they hold no path
}

// applies is false for a file about something that these settings switch off.
func applies(source string, cfg *config.Config) bool {
	switch source {
	case "mobile/code-sign-in":
		return cfg.CodeSignIn
	case "basic/beside-syrian":
		return cfg.Serves("syrian")
	}
	return true
}

// Package public holds the files of the account pages. Package pages serves them.
package public

import "embed"

// Files has index.html and all that it loads, but for the settings.
//
//go:embed index.html assets
var Files embed.FS

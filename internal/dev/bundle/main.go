// Bundle turns the account pages in pb_public into the few fingerprinted files
// that the binary embeds. They are committed, so that building needs only Go:
//
//	go generate ./internal/web/pages
package main

import (
	"log"
	"os"
	"path/filepath"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: bundle SOURCE_FOLDER OUTPUT_FOLDER")
	}
	files, err := build(os.Args[1])
	if err == nil {
		err = replace(os.Args[2], files)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// replace writes a bundle in place of the last, and touches nothing else in the folder.
func replace(dir string, files map[string][]byte) error {
	old, err := filepath.Glob(filepath.Join(dir, outDir, "*-????????.*"))
	if err != nil {
		return err
	}
	for _, path := range old {
		if err := os.Remove(path); err != nil {
			return err
		}
	}
	if err := os.MkdirAll(filepath.Join(dir, outDir), 0o755); err != nil {
		return err
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o644); err != nil {
			return err
		}
	}
	return nil
}

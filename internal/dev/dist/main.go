// Dist builds the release archives and their checksums. Run it with make dist.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

func main() {
	version := flag.String("version", "dev", "the version in the archives' names")
	ldflags := flag.String("ldflags", "", "flags for the linker")
	out := flag.String("out", "dist", "the folder to write")
	flag.Parse()

	var sums bytes.Buffer
	for _, platform := range flag.Args() {
		name, archive, err := pack(platform, *version, *ldflags)
		if err == nil {
			err = errors.Join(os.MkdirAll(*out, 0o755), os.WriteFile(filepath.Join(*out, name), archive, 0o644))
		}
		if err != nil {
			log.Fatalf("%s: %v", platform, err)
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(*out, name))
	}
	if err := os.WriteFile(filepath.Join(*out, "checksums.txt"), sums.Bytes(), 0o644); err != nil {
		log.Fatal(err)
	}
}

// pack builds for a platform such as linux/amd64, and archives the program with its manual.
func pack(platform, version, ldflags string) (name string, archive []byte, err error) {
	system, arch, _ := strings.Cut(platform, "/")
	dir, err := os.MkdirTemp("", "miftah-dist-")
	if err != nil {
		return "", nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()

	name = fmt.Sprintf("miftah_%s_%s_%s", version, system, arch)
	program, extension, write := "miftah", ".tar.gz", writeTarGz
	if system == "windows" {
		program, extension, write = "miftah.exe", ".zip", writeZip
	}

	build := exec.Command("go", "build", "-trimpath", "-ldflags", ldflags, "-o", filepath.Join(dir, program), ".")
	build.Env, build.Stderr = append(os.Environ(), "GOOS="+system, "GOARCH="+arch, "CGO_ENABLED=0"), os.Stderr
	err = errors.Join(build.Run(), os.CopyFS(filepath.Join(dir, "docs"), os.DirFS("docs")))
	for _, file := range []string{"README.md", ".env.example"} {
		content, readErr := os.ReadFile(file)
		err = errors.Join(err, readErr, os.WriteFile(filepath.Join(dir, file), content, 0o644))
	}
	if err != nil {
		return "", nil, err
	}

	var buffer bytes.Buffer
	err = write(&buffer, os.DirFS(dir))
	return name + extension, buffer.Bytes(), err
}

func writeTarGz(w io.Writer, files fs.FS) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	return errors.Join(archive.AddFS(files), archive.Close(), compressed.Close())
}

func writeZip(w io.Writer, files fs.FS) error {
	archive := zip.NewWriter(w)
	return errors.Join(archive.AddFS(files), archive.Close())
}

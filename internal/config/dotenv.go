package config

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/joho/godotenv"
)

// LoadDotEnv adds the variables of ./.env, if it exists, to the environment.
// Those that are set already win.
func LoadDotEnv() error {
	content, err := os.ReadFile(".env")
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}

	values, err := godotenv.UnmarshalBytes(bytes.TrimPrefix(content, []byte("\uFEFF")))
	if err != nil {
		// The parser's own error quotes the file, secrets included.
		return errors.New(".env cannot be read: it must be UTF-8 lines of NAME=value, with every quote closed")
	}
	for name, value := range values {
		if _, set := os.LookupEnv(name); !set && name != "" {
			if err := os.Setenv(name, value); err != nil {
				return fmt.Errorf(".env: %s: %w", name, err)
			}
		}
	}
	return nil
}

package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/text/textfile"
)

// DotEnv is the settings file, in the working folder.
const DotEnv = ".env"

var (
	comment    = regexp.MustCompile(`^(#|;|//|(?i:rem)\s|$)`)
	assignment = regexp.MustCompile(`^(?:export[\t\p{Zs}]+)?([\pL\pN_.]+)[\t\p{Zs}\p{Cf}]*[=:]`)
	ourName    = regexp.MustCompile(`^[^=#]*?\b(MIFTAH[_-]\w*)`)

	// joined fits a setting inside a bare value: after a space on a line of ours, or on any line with nothing between.
	joined = regexp.MustCompile(`^(?:(?:export\s+)?MIFTAH_\w+=[^"'#]*?|[\w.]+=[^"'#\s,;]*?)(MIFTAH_\w+)=`)
)

// LoadDotEnv adds the variables of ./.env, if it exists, to the environment.
// Those that are set already win.
func LoadDotEnv() error {
	if info, err := os.Stat(DotEnv); errors.Is(err, fs.ErrNotExist) || err == nil && info.IsDir() { // Python's, most likely
		return nil
	}
	content, err := os.ReadFile(DotEnv)
	if err != nil {
		return err
	}
	values, err := ReadDotEnv(content, func(name string) bool {
		_, set := os.LookupEnv(name)
		return set
	})
	if err != nil {
		return err
	}
	for name, value := range values {
		if err := os.Setenv(name, value); err != nil {
			return fmt.Errorf("%s: %s: %w", DotEnv, name, err)
		}
	}
	return nil
}

// ReadDotEnv gives a file's variables, less those that are set. It fails on each line of
// ours that it cannot read as meant, and on nobody else's. Its errors quote no value.
func ReadDotEnv(content []byte, isSet func(name string) bool) (map[string]string, error) {
	known, err := Names()
	if err != nil {
		return nil, err
	}
	var (
		text     = textfile.Decode(content)
		earlier  = variables{}
		problems []error
	)
	for rest := text; rest != ""; {
		rest = strings.TrimLeftFunc(rest, isBlank)
		number := 1 + strings.Count(text[:len(text)-len(rest)], "\n")
		line, next, _ := strings.Cut(rest, "\n")
		refuse := func(name string, err error) {
			if !isSet(name) {
				problems = append(problems, fmt.Errorf("%s, line %d: %s: %w", DotEnv, number, name, err))
			}
		}

		plain := strings.ToValidUTF8(strings.ReplaceAll(line, "\x00", ""), "") // in case it is UTF-16 among UTF-8
		switch match := assignment.FindStringSubmatch(line); {
		case comment.MatchString(plain):
		case match != nil:
			var v variable
			name := match[1]
			v, next = earlier.read(rest[len(match[0]):])
			v.line = number
			earlier[name] = v
			if upper := strings.ToUpper(name); upper != name && slices.Contains(known, upper) {
				refuse(upper, errors.New("write the name in capitals"))
			} else if strings.HasPrefix(name, prefix) && v.doubt != nil {
				refuse(name, v.doubt)
			} else if second := joined.FindStringSubmatch(line); second != nil {
				refuse(second[1], errors.New("it has run into the line before it, as when >> adds to a file with no last line end: give it a line of its own"))
			}
		case ourName.MatchString(plain):
			refuse(ourName.FindStringSubmatch(plain)[1], whyNoAssignment(line))
		}
		rest = next
	}
	if len(problems) > 0 {
		return nil, errors.Join(problems...)
	}

	values := map[string]string{}
	for name, v := range earlier {
		if !isSet(name) && !v.unreadable {
			values[name] = v.value
		}
	}
	return values, nil
}

func whyNoAssignment(line string) error {
	name, _, hasEquals := strings.Cut(line, "=")
	switch err := textfile.Check(name); {
	case err != nil:
		return err
	case !hasEquals:
		return errors.New("the = is missing: write NAME=value")
	case !strings.HasPrefix(name, "MIFTAH"):
		return errors.New("something stands before the name: write NAME=value, with no command, mark or quote in front")
	}
	return errors.New("a name holds only letters, digits and _: write NAME=value")
}

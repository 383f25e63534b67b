package table

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"
)

// checkUTF16 finds where a program that took the file for bytes has added or
// dropped one, after which every character is read from the halves of two.
func checkUTF16(text source) error {
	// The bytes of a line end, paired with the wrong neighbour. No script has these.
	const brokenLineEnds = "\u0a0d\u0a00"
	const remedy = "export the table again, or copy it in binary mode"

	in, line, previous := bufio.NewReader(text.open()), 1, rune(0)
	for {
		r, _, err := in.ReadRune()
		switch {
		case errors.Is(err, io.EOF) && text.size%2 == 1:
			return fmt.Errorf("the file's UTF-16 is damaged at line %d, where it ends in half a character; %s", line, remedy)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case r == '\n':
			line++
		case r>>8 == '\n' && (previous == '\r' || strings.ContainsRune(brokenLineEnds, r)):
			return fmt.Errorf("the file's UTF-16 is damaged from the end of line %d: its line ends were changed byte by byte; %s", line, remedy)
		}
		previous = r
	}
}

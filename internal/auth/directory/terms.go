package directory

import (
	"iter"
	"slices"
	"strings"

	"github.com/miftah-auth/miftah/internal/text/fold"
)

// The full-text index _names has three kinds of term for an account, so that a
// search reads little more than it finds:
//
//   - Every start of every word: r, ra, ran, rana. SQLite's own search by prefix
//     would gather all that match before it gave the first.
//   - The first letters of every two words, ha+ra and had+ran, since two common
//     words may seldom meet.
//   - A tag for each filter that lets it through, #admin, for the same reason.
//
// They are stored, so a change needs a migration that queues every account again.
const (
	maxLetters = 24 // of a word, that count

	shortPair, longPair = 2, 3 // letters of each word

	// maxPaired is the most words that are paired. A longer name has tagLong instead.
	maxPaired = 6

	tagLong    = "#long"
	tagBanned  = "#banned"
	tagDeleted = "#deleted"
)

func tagOf[T ~string](value T) string { return "#" + string(value) }

// termsOf lists what finds a name.
func termsOf(name string) []string {
	words := fold.Words(name)
	terms := make([]string, 0, 32)
	for _, word := range words {
		word = start(word, maxLetters)
		for end := range word {
			if end > 0 {
				terms = append(terms, word[:end])
			}
		}
		terms = append(terms, word)
	}
	if len(words) > maxPaired {
		return append(terms, tagLong)
	}
	return slices.AppendSeq(slices.AppendSeq(terms, pairs(words, shortPair)), pairs(words, longPair))
}

// matchOf gives the full-text query for the names that have a word starting with
// each of a search's. It is empty for a search without words, and for an email.
func matchOf(search string, tags []string) string {
	words := fold.Words(search)
	if len(words) == 0 || strings.Contains(search, "@") {
		return ""
	}
	for i, word := range words {
		words[i] = start(word, maxLetters)
	}
	match := allOf(slices.Concat(words, tags))
	words = words[:min(len(words), maxPaired)]
	paired := slices.Collect(pairs(words, longPair))
	if len(paired) == 0 {
		paired = slices.Collect(pairs(words, shortPair))
	}
	if len(paired) > 0 {
		match += ` AND (` + allOf(paired) + ` OR "` + tagLong + `")`
	}
	return match
}

// allOf needs no escapes, since folding leaves no quotes.
func allOf(terms []string) string {
	slices.Sort(terms)
	return `"` + strings.Join(slices.Compact(terms), `" AND "`) + `"`
}

// pairs leaves out the words that have too few letters.
func pairs(words []string, letters int) iter.Seq[string] {
	return func(yield func(string) bool) {
		var earlier []string
		for _, word := range words {
			a := start(word, letters)
			if a == start(word, letters-1) {
				continue
			}
			for _, b := range earlier {
				if !yield(min(a, b) + "+" + max(a, b)) {
					return
				}
			}
			earlier = append(earlier, a)
		}
	}
}

// start gives a word's first n letters.
func start(word string, n int) string {
	for at := range word {
		if n--; n < 0 {
			return word[:at]
		}
	}
	return word
}

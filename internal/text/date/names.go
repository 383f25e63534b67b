package date

import (
	"slices"
	"strconv"
	"strings"
)

// monthNames are spelled as normalize leaves them: in English, in the Arabic
// of the Levant, and in that of Egypt and the Gulf.
func monthNames() [12][3]string {
	return [12][3]string{
		{"january", "كانون الثاني", "يناير"},
		{"february", "شباط", "فبراير"},
		{"march", "اذار", "مارس"},
		{"april", "نيسان", "ابريل"},
		{"may", "ايار", "مايو"},
		{"june", "حزيران", "يونيو"},
		{"july", "تموز", "يوليو"},
		{"august", "اب", "اغسطس"},
		{"september", "ايلول", "سبتمبر"},
		{"october", "تشرين الاول", "اكتوبر"},
		{"november", "تشرين الثاني", "نوفمبر"},
		{"december", "كانون الاول", "ديسمبر"},
	}
}

// monthAt gives the number of the month whose name opens words, and how many
// words the name has.
func monthAt(words []string) (month string, length int) {
	pair := strings.Join(words[:min(2, len(words))], " ")
	for i, names := range monthNames() {
		switch {
		case abbreviates(words[0], names[0]), slices.Contains(names[1:], words[0]):
			return strconv.Itoa(i + 1), 1
		case pair == names[1]:
			return strconv.Itoa(i + 1), 2
		}
	}
	return "", 0
}

// isFiller reports whether a word adds nothing to a date, as a weekday does.
func isFiller(word string) bool {
	switch word {
	case "of", "at", "م", "في", "السبت", "الاحد", "الاثنين", "الثلاثاء", "الاربعاء", "الخميس", "الجمعة":
		return true
	}
	weekdays := []string{"saturday", "sunday", "monday", "tuesday", "wednesday", "thursday", "friday"}
	return slices.ContainsFunc(weekdays, func(day string) bool { return abbreviates(word, day) })
}

func abbreviates(word, name string) bool {
	return len(word) >= 3 && strings.HasPrefix(name, word)
}

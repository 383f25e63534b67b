package date

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	// compactPattern is ISO 8601 without its punctuation.
	compactPattern = regexp.MustCompile(`^(\d{8})t?(\d\d)(\d\d)(\d\d)(\D.*)?$`)

	// clockPattern finds the time of day wherever it stands: right-to-left
	// programs put it first, and Unix puts it before the year. A zone's name
	// after its offset adds nothing.
	clockPattern = regexp.MustCompile(`(?:^|[ t,])(?P<hour>\d\d?):(?P<minute>\d\d)` +
		`(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?` +
		`(?: ?(?P<half>[ap]\.?m\.?|صباحا|مساء|ص|م))?` +
		`(?: ?(?:z|utc|gmt)? ?(?P<sign>[+-])(?P<zoneHour>\d\d?)(?::?(?P<zoneMinute>\d\d))?` +
		`(?: (?:utc|[a-z]{2,3}t|\([^()]+\)))?| ?(?:z|utc|gmt))?(?:$|[ ,])`)
)

// cutClock takes the time of day and its zone out of s. It gives the rest, and
// how long after that day's midnight in UTC the moment lies.
func cutClock(s string) (rest string, sinceMidnight time.Duration, ok bool) {
	s = compactPattern.ReplaceAllString(s, "$1 $2:$3:$4$5")
	m := clockPattern.FindStringSubmatch(s)
	if m == nil {
		return s, 0, true
	}
	part := func(name string) string { return m[clockPattern.SubexpIndex(name)] }

	hour, ok := hourOfDay(number(part("hour")), part("half"))
	minute, second := number(part("minute")), number(part("second"))
	zoneHour, zoneMinute := number(part("zoneHour")), number(part("zoneMinute"))
	if !ok || minute > 59 || second > 59 || zoneHour > 14 || zoneMinute > 59 {
		return "", 0, false
	}

	offset := zoneHour*60 + zoneMinute
	if part("sign") == "-" {
		offset = -offset
	}
	nanoseconds := number((part("fraction") + "000000000")[:9])
	seconds := (hour*60+minute-offset)*60 + second
	return strings.Replace(s, m[0], " ", 1), time.Duration(seconds)*time.Second + time.Duration(nanoseconds), true
}

func hourOfDay(hour int, half string) (int, bool) {
	switch {
	case half == "":
		return hour, hour < 24
	case half[0] == 'a', strings.HasPrefix(half, "ص"):
		return hour % 12, hour <= 12
	}
	return hour%12 + 12, hour >= 1 && hour <= 12
}

// number reads digits that a pattern has matched. A part that is absent is 0.
func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

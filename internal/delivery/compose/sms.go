package compose

import (
	"fmt"
	"strings"
	"unicode/utf16"
)

// The two tables of the GSM 7-bit alphabet; a character of the second takes
// two places. Any other character turns the whole message into UCS-2.
const (
	gsmBasic = "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?" +
		"¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà"
	gsmExtended = "\f^{}\\[~]|€"
)

// SMS gives the text of an SMS. A leading "{app}: " is left out when that
// saves paying for a second segment.
func (c *Composer) SMS(kind Kind, locale, code string) string {
	text := c.texts[Locale(locale)][kind].SMS

	var tail string
	if kind.HasCode() && c.config.AppHash != "" {
		tail += "\n" + c.config.AppHash
	}
	if kind.HasCode() && c.config.Domain != "" {
		tail += "\n@" + c.config.Domain + " #" + code
	}

	whole := c.fill(text, code) + tail
	short := c.fill(strings.TrimPrefix(text, appMark+": "), code) + tail
	if !c.fits(whole) && c.fits(short) {
		return short
	}
	return whole
}

// fits reports whether text is one segment, and short enough for Android's
// SMS Retriever if that is in use.
func (c *Composer) fits(text string) bool {
	places := 0
	for _, r := range text {
		switch {
		case strings.ContainsRune(gsmBasic, r):
			places++
		case strings.ContainsRune(gsmExtended, r):
			places += 2
		default:
			return len(utf16.Encode([]rune(text))) <= 70
		}
	}
	if c.config.AppHash != "" {
		return places <= 140
	}
	return places <= 160
}

// Warnings names the SMS texts that are too long with a six-digit code.
func (c *Composer) Warnings() []string {
	var long []string
	for _, locale := range []string{arabic, english} {
		for _, kind := range Kinds() {
			if !c.fits(c.SMS(kind, locale, "000000")) {
				long = append(long, fmt.Sprintf("%s.%s", locale, kind))
			}
		}
	}
	if long == nil {
		return nil
	}
	return []string{"These SMS texts are too long for one segment, or for Android to fill the code in: " + strings.Join(long, ", ") + "."}
}

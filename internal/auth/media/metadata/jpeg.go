package metadata

import (
	"bytes"
	"encoding/binary"
)

const jpegStart = "\xff\xd8"

// A marker follows a byte of 0xff. Those from firstFrame up to appJFIF describe the pixels.
const (
	firstFrame   = 0xc0
	firstRestart = 0xd0
	lastRestart  = 0xd7
	startOfImage = 0xd8
	endOfImage   = 0xd9
	startOfScan  = 0xda
	appJFIF      = 0xe0
	appExif      = 0xe1
	appColour    = 0xe2
	appAdobe     = 0xee

	fixedFields = 12 // the bytes of a JFIF or an Adobe segment that say how to read the pixels
)

func stripJPEG(out, file []byte) []byte {
	out = append(out, jpegStart...)
	rest, oriented, scanning := file[len(jpegStart):], false, false
	for {
		var between []byte
		if between, rest = cut(rest, nextMarker(rest)); scanning {
			out = append(out, between...)
		}
		if len(rest) < 2 {
			return out
		}
		marker := rest[1]
		if marker == endOfImage || marker == startOfImage { // phones append further pictures, and video
			return append(out, 0xff, endOfImage)
		}
		if len(rest) < 4 {
			return out
		}
		var body []byte
		body, rest = cut(rest[4:], max(int64(binary.BigEndian.Uint16(rest[2:]))-2, 0))
		scanning = marker == startOfScan

		switch {
		case marker >= firstFrame && marker < appJFIF, marker == appColour && hasPrefix(body, "ICC_PROFILE\x00"):
			out = appendSegment(out, marker, body)
		case marker == appJFIF && hasPrefix(body, "JFIF\x00") && len(body) >= fixedFields:
			out = appendSegment(out, marker, append(body[:fixedFields:fixedFields], 0, 0)) // a preview of 0 by 0
		case marker == appAdobe && hasPrefix(body, "Adobe") && len(body) >= fixedFields:
			out = appendSegment(out, marker, body[:fixedFields])
		case marker == appExif && hasPrefix(body, exifStart) && !oriented:
			oriented = true
			if exif := onlyOrientation(body); exif != nil {
				out = appendSegment(out, marker, append([]byte(exifStart), exif...))
			}
		}
	}
}

// nextMarker passes over compressed pixels, with their escapes, padding and restarts.
func nextMarker(b []byte) int64 {
	for at := 0; ; at++ {
		skipped := bytes.IndexByte(b[at:], 0xff)
		if at += skipped; skipped < 0 || at+1 == len(b) {
			return int64(len(b))
		}
		if next := b[at+1]; next > 1 && next != 0xff && (next < firstRestart || next > lastRestart) {
			return int64(at)
		}
	}
}

func appendSegment(out []byte, marker byte, body []byte) []byte {
	return append(binary.BigEndian.AppendUint16(append(out, 0xff, marker), uint16(len(body)+2)), body...)
}

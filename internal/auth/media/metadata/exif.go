package metadata

import (
	"bytes"
	"encoding/binary"
)

const (
	// exifStart opens a JPEG's Exif, and some writers put it in the other formats too.
	exifStart = "Exif\x00\x00"

	orientationTag = 0x0112
	typeShort      = 3
	typeLong       = 4
	entrySize      = 12
)

// onlyOrientation gives an Exif block that says which way is up and nothing
// else, or nil for a picture that is stored upright.
func onlyOrientation(exif []byte) []byte {
	turn := orientation(bytes.TrimPrefix(exif, []byte(exifStart)))
	if turn < 2 || turn > 8 {
		return nil
	}
	return []byte{
		'M', 'M', 0, 42, 0, 0, 0, 8, // a big-endian TIFF, whose directory follows
		0, 1, // with one entry
		orientationTag >> 8, orientationTag & 0xff, 0, typeShort, 0, 0, 0, 1, 0, byte(turn), 0, 0,
		0, 0, 0, 0, // and no further directory
	}
}

// orientation reads the first directory alone: a second one describes the preview.
func orientation(tiff []byte) uint32 {
	if len(tiff) < 8 {
		return 0
	}
	var order binary.ByteOrder = binary.BigEndian
	if hasPrefix(tiff, "II") {
		order = binary.LittleEndian
	}
	count, entries := cut(after(tiff, int64(order.Uint32(tiff[4:]))), 2)
	for i := 0; len(entries) >= entrySize && i < int(order.Uint16(count)); i, entries = i+1, entries[entrySize:] {
		switch {
		case order.Uint16(entries) != orientationTag:
		case order.Uint16(entries[2:]) == typeLong:
			return order.Uint32(entries[8:])
		default:
			return uint32(order.Uint16(entries[8:]))
		}
	}
	return 0
}

package metadata

import (
	"encoding/binary"
	"hash/crc32"
)

const pngStart = "\x89PNG\r\n\x1a\n"

// A PNG's chunk is the length of its data, its kind, the data and a checksum.
func stripPNG(out, file []byte) []byte {
	out = append(out, pngStart...)
	for rest := file[len(pngStart):]; len(rest) >= 8; {
		var chunk []byte
		chunk, rest = cut(rest, 12+int64(binary.BigEndian.Uint32(rest)))

		switch string(chunk[4:8]) {
		case "IHDR", "PLTE", "IDAT", "tRNS", "bKGD", "pHYs", // the pixels
			"gAMA", "cHRM", "sRGB", "iCCP", "sBIT", "cICP", "mDCV", "cLLI", // their colours
			"acTL", "fcTL", "fdAT": // animation
			out = append(out, chunk...)
		case "eXIf":
			if exif := onlyOrientation(chunk[8:]); exif != nil {
				out = appendPNGChunk(out, "eXIf", exif)
			}
		case "IEND":
			return appendPNGChunk(out, "IEND", nil)
		}
	}
	return out
}

func appendPNGChunk(out []byte, kind string, data []byte) []byte {
	out = binary.BigEndian.AppendUint32(out, uint32(len(data)))
	start := len(out)
	out = append(append(out, kind...), data...)
	return binary.BigEndian.AppendUint32(out, crc32.ChecksumIEEE(out[start:]))
}

package metadata

import (
	"encoding/binary"
	"iter"
)

const (
	// The flags of the VP8X chunk that announce metadata.
	hasXMP  = 1 << 2
	hasExif = 1 << 3

	frameFields = 16 // the bytes of an animation's frame before its own chunks
)

func stripWebP(out, file []byte) []byte {
	whole, _ := cut(file, max(8+int64(binary.LittleEndian.Uint32(file[4:])), 12))
	out = append(out, whole[:12]...)
	flags := 0 // where they are in out

	for kind, data := range riffChunks(whole[12:]) {
		switch kind {
		case "VP8X":
			if flags == 0 && len(data) > 0 {
				flags = len(out) + 8
				out = appendRIFFChunk(out, kind, data)
				out[flags] &^= hasXMP | hasExif
			}
		case "VP8 ", "VP8L", "ALPH", "ICCP", "ANIM":
			out = appendRIFFChunk(out, kind, data)
		case "ANMF":
			out = appendRIFFChunk(out, kind, stripFrame(data))
		case "EXIF":
			if exif := onlyOrientation(data); exif != nil && flags != 0 {
				out = appendRIFFChunk(out, kind, exif)
				out[flags] |= hasExif
			}
		}
	}
	binary.LittleEndian.PutUint32(out[4:], uint32(len(out)-8))
	return out
}

func stripFrame(frame []byte) []byte {
	fields, chunks := cut(frame, frameFields)
	out := append(make([]byte, 0, len(frame)), fields...)
	for kind, data := range riffChunks(chunks) {
		if kind == "VP8 " || kind == "VP8L" || kind == "ALPH" {
			out = appendRIFFChunk(out, kind, data)
		}
	}
	return out
}

// riffChunks gives each chunk's kind and data. Data of an odd length is padded.
func riffChunks(b []byte) iter.Seq2[string, []byte] {
	return func(yield func(string, []byte) bool) {
		for len(b) >= 8 {
			size := int64(binary.LittleEndian.Uint32(b[4:]))
			data, rest := cut(b[8:], size)
			if !yield(string(b[:4]), data) {
				return
			}
			b = after(rest, size%2)
		}
	}
}

func appendRIFFChunk(out []byte, kind string, data []byte) []byte {
	out = append(binary.LittleEndian.AppendUint32(append(out, kind...), uint32(len(data))), data...)
	if len(data)%2 == 1 {
		out = append(out, 0)
	}
	return out
}

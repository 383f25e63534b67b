// Package metadata takes out of an image file all that does not draw it: the
// place, the time, the camera, comments, previews and whatever follows its end.
// It copies the compressed pixels and never decodes them, so it loses no
// quality, and its cost follows the size of the file and not of the picture.
package metadata

import "bytes"

// Strip gives a JPEG, PNG, WebP or GIF with only its pixels, its animation, its
// colour profile and which way is up. Of a damaged one it keeps what a viewer
// could draw. Any other file comes back as it is.
func Strip(file []byte) []byte {
	out := make([]byte, 0, len(file))
	switch {
	case hasPrefix(file, jpegStart):
		return stripJPEG(out, file)
	case hasPrefix(file, pngStart):
		return stripPNG(out, file)
	case hasPrefix(file, "RIFF") && hasPrefix(after(file, 8), "WEBP"):
		return stripWebP(out, file)
	case hasPrefix(file, "GIF87a"), hasPrefix(file, "GIF89a"):
		return stripGIF(out, file)
	}
	return file
}

// cut splits b after n bytes, or at its end if it has fewer.
func cut(b []byte, n int64) (head, rest []byte) {
	n = min(n, int64(len(b)))
	return b[:n], b[n:]
}

func after(b []byte, n int64) []byte {
	_, rest := cut(b, n)
	return rest
}

func hasPrefix(b []byte, prefix string) bool { return bytes.HasPrefix(b, []byte(prefix)) }

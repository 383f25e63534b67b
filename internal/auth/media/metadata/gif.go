package metadata

const (
	gifExtension = 0x21
	gifFrame     = 0x2c
	gifEnd       = 0x3b

	// The sizes of the parts that a palette may follow.
	gifHeader      = 13
	gifFrameHeader = 10
)

func stripGIF(out, file []byte) []byte {
	if len(file) < gifHeader {
		return file
	}
	block, rest := cut(file, gifHeader+paletteSize(file[10]))
	out = append(out, block...)

	for len(rest) > 0 && rest[0] != gifEnd {
		switch {
		case rest[0] == gifFrame && len(rest) >= gifFrameHeader:
			const codeSize = 1
			block, rest = cutSubBlocks(rest, gifFrameHeader+paletteSize(rest[9])+codeSize)
			out = append(out, block...)
		case rest[0] == gifExtension:
			if block, rest = cutSubBlocks(rest, 2); draws(block[1:]) {
				out = append(out, block...)
			}
		default:
			rest = rest[1:] // a stray byte, which viewers pass over too
		}
	}
	if len(rest) > 0 {
		out = append(out, gifEnd)
	}
	return out
}

// draws reports whether an extension is a frame's timing, the number of loops or the colour profile.
func draws(extension []byte) bool {
	return hasPrefix(extension, "\xf9") || hasPrefix(extension, "\xff\x0bNETSCAPE2.0") ||
		hasPrefix(extension, "\xff\x0bANIMEXTS1.0") || hasPrefix(extension, "\xff\x0bICCRGBG1012")
}

func paletteSize(flags byte) int64 {
	if flags&0x80 == 0 {
		return 0
	}
	return 3 << (flags&7 + 1)
}

// cutSubBlocks splits b after the chain that begins at start. Each link opens
// with its length, and the last is empty.
func cutSubBlocks(b []byte, start int64) (head, rest []byte) {
	for start < int64(len(b)) && b[start] != 0 {
		start += 1 + int64(b[start])
	}
	return cut(b, start+1)
}

package metadata_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image"
	"image/color"
	"image/gif"
	"image/jpeg"
	"image/png"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	_ "golang.org/x/image/webp"

	"github.com/miftah-auth/miftah/internal/auth/media/metadata"
)

const secret = "33.5138N 36.2765E"

func be32(n int) string { return string(binary.BigEndian.AppendUint32(nil, uint32(n))) }
func le32(n int) string { return string(binary.LittleEndian.AppendUint32(nil, uint32(n))) }

func segment(marker byte, body string) string {
	return string([]byte{0xff, marker}) + be32(len(body) + 2)[2:] + body
}

func chunk(kind, data string) string {
	return be32(len(data)) + kind + data + be32(int(crc32.ChecksumIEEE([]byte(kind+data))))
}

func riff(kind, data string) string { return kind + le32(len(data)) + data + "\x00"[:len(data)%2] }

// cameraExif is little-endian, with a description and then the orientation.
func cameraExif(turn int) string {
	return "II*\x00" + le32(8) + "\x02\x00" + "\x0e\x01\x02\x00" + le32(len(secret)) + le32(38) +
		"\x12\x01\x03\x00" + le32(1) + le32(turn) + le32(0) + secret
}

func bareExif(turn int) string {
	return "MM\x00*" + be32(8) + "\x00\x01\x01\x12\x00\x03" + be32(1) + be32(turn<<16) + be32(0)
}

type sample struct{ name, sent, stored string }

// samples gives each format as a camera or an editor writes it, and as it should be stored.
func samples(t testing.TB, turn int) []sample {
	picture, random := image.NewPaletted(image.Rect(0, 0, 48, 32), color.Palette{color.Black, color.White}), rand.New(rand.NewPCG(1, 2))
	for i := range picture.Pix {
		picture.Pix[i] = uint8(random.IntN(2))
	}
	var asJPEG, asPNG, asGIF bytes.Buffer
	animation := &gif.GIF{Image: []*image.Paletted{picture, picture}, Delay: []int{5, 9}}
	if err := errors.Join(jpeg.Encode(&asJPEG, picture, nil), png.Encode(&asPNG, picture), gif.EncodeAll(&asGIF, animation)); err != nil {
		t.Fatal(err)
	}
	j, p, g := asJPEG.String(), asPNG.String(), asGIF.String()
	ifTurned := func(s string) string {
		if turn < 2 || turn > 8 {
			return ""
		}
		return s
	}

	const jfif = "JFIF\x00\x01\x02\x00\x00\x01\x00\x01"
	colours := segment(0xe2, "ICC_PROFILE\x00\x01\x01wide") + segment(0xee, "Adobe\x00\x64\x00\x00\x00\x00\x01")
	pixel := riff("VP8L", "\x2f\x00\x00\x00\x10\x07\x10\x11\x11\x88\x88\xfe\x07")
	webP := func(flags int, chunks string) string {
		return riff("RIFF", "WEBP"+riff("VP8X", le32(flags)+"\x00\x00\x00\x00\x00\x00")+chunks)
	}
	frame, loop := strings.Repeat("\x00", 16)+pixel, riff("ANIM", "\x00\x00\x00\x00\x00\x00")
	return []sample{
		{
			"jpeg",
			j[:2] + segment(0xe0, jfif+"\x01\x06"+secret+"!") + segment(0xe1, "Exif\x00\x00"+cameraExif(turn)) + "\xff\xff" +
				segment(0xe1, "http://ns.adobe.com/xap/1.0/\x00"+secret) + segment(0xe2, "MPF\x00"+secret) + colours +
				segment(0xed, secret+j) + j[2:len(j)-2] + segment(0xfe, secret) + j[len(j)-2:] + j + secret,
			j[:2] + segment(0xe0, jfif+"\x00\x00") + ifTurned(segment(0xe1, "Exif\x00\x00"+bareExif(turn))) + colours + j[2:],
		},
		{
			"png",
			p[:33] + chunk("eXIf", cameraExif(turn)) + chunk("gAMA", be32(45455)) + chunk("iTXt", secret) + p[33:len(p)-12] +
				chunk("tEXt", secret) + chunk("prVt", secret) + p[len(p)-12:] + secret,
			p[:33] + ifTurned(chunk("eXIf", bareExif(turn))) + chunk("gAMA", be32(45455)) + p[33:],
		},
		{
			"webp",
			webP(0x2c, riff("ICCP", "wide")+pixel+riff("EXIF", cameraExif(turn))+riff("XMP ", secret)) + riff("ICCP", secret),
			webP(0x20+8*len(ifTurned("1")), riff("ICCP", "wide")+pixel+ifTurned(riff("EXIF", bareExif(turn)))),
		},
		{"animated webp", webP(6, loop+riff("ANMF", frame+riff("note", secret))+riff("XMP ", secret)), webP(2, loop+riff("ANMF", frame))},
		{"gif", g[:len(g)-1] + "\x21\xfe\x11" + secret + "\x00\x21\xff\x0bXMP DataXMP\x11" + secret + "\x00;" + secret, g},
	}
}

func TestOnlyThePictureAndWhichWayIsUpRemain(t *testing.T) {
	t.Parallel()
	for turn := range 10 {
		for _, s := range samples(t, turn) {
			for _, file := range []string{s.sent, s.stored} {
				if got := string(metadata.Strip([]byte(file))); got != s.stored {
					t.Errorf("%s, turn %d:\n got %q\nwant %q", s.name, turn, got, s.stored)
				}
			}
			if s.name == "animated webp" { // Go has no decoder
				continue
			}
			before, _, errBefore := image.Decode(strings.NewReader(s.sent))
			after, _, errAfter := image.Decode(strings.NewReader(s.stored))
			if err := errors.Join(errBefore, errAfter); err != nil || !reflect.DeepEqual(before, after) {
				t.Errorf("%s: the pixels differ (%v)", s.name, err)
			}
		}
	}
}

func TestAFileCutShortAnywhereKeepsNoMetadata(t *testing.T) {
	t.Parallel()
	for _, s := range samples(t, 6) {
		for end := range len(s.sent) {
			if bytes.Contains(metadata.Strip([]byte(s.sent[:end])), []byte(secret[:7])) {
				t.Errorf("%s, cut at %d", s.name, end)
			}
		}
	}
}

func FuzzStrip(f *testing.F) {
	for _, s := range samples(f, 6) {
		f.Add([]byte(s.sent))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		sent := bytes.Clone(file)
		if stored := metadata.Strip(file); len(stored) > 2*len(file)+32 || !bytes.Equal(file, sent) {
			t.Errorf("%d bytes became %d, or were written over", len(file), len(stored))
		}
	})
}

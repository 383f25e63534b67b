package media_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"image"
	"image/gif"
	"image/jpeg"
	"image/png"
	"mime/multipart"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/miftah-auth/miftah/internal/auth/media"
	"github.com/miftah-auth/miftah/internal/auth/user"
	"github.com/miftah-auth/miftah/internal/dev/testkit"
)

const (
	lina = "+963944567890"

	// webP is one pixel, lossless. Go has no encoder for the format.
	webP = "RIFF\x1a\x00\x00\x00WEBPVP8L\x0d\x00\x00\x00\x2f\x00\x00\x00\x10\x07\x10\x11\x11\x88\x88\xfe\x07\x00"

	// afterHeader is where a PNG's signature and IHDR chunk end.
	afterHeader = 33
)

func pictures(t *testing.T) map[string][]byte {
	t.Helper()
	var asPNG, asJPEG, asGIF bytes.Buffer
	picture := image.NewGray(image.Rect(0, 0, 200, 200))
	testkit.Must(t, errors.Join(png.Encode(&asPNG, picture), jpeg.Encode(&asJPEG, picture, nil), gif.Encode(&asGIF, picture, nil)))
	return map[string][]byte{"png": asPNG.Bytes(), "jpeg": asJPEG.Bytes(), "gif": asGIF.Bytes(), "webp": []byte(webP)}
}

func pngChunk(kindAndData string) []byte {
	chunk := binary.BigEndian.AppendUint32(nil, uint32(len(kindAndData)-4))
	return binary.BigEndian.AppendUint32(append(chunk, kindAndData...), crc32.ChecksumIEEE([]byte(kindAndData)))
}

func form(t *testing.T, field, name string, content []byte) ([]byte, testkit.Header) {
	t.Helper()
	var body bytes.Buffer
	w := multipart.NewWriter(&body)
	part, err := w.CreateFormFile(field, name)
	testkit.Must(t, err)
	_, err = part.Write(content)
	testkit.Must(t, errors.Join(err, w.Close()))
	return body.Bytes(), testkit.Header{Name: "Content-Type", Value: w.FormDataContentType()}
}

func upload(t *testing.T, k *testkit.Kit, who testkit.Account, name string, content []byte) *testkit.Reply {
	t.Helper()
	body, contentType := form(t, "file", name, content)
	return k.Post("/api/media", body, contentType, who.Auth())
}

func invalid(field, message string) string {
	return fmt.Sprintf(`{"data": null, "status": "fail", "message": %[2]q, "errors": {%[1]q: [%[2]q]}}`, field, message)
}

func TestEachFormatIsKnownByItsContentAndServedAtItsURL(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.SignUp(lina)

	for format, content := range pictures(t) {
		url := upload(t, k, who, "../صورة.html", content).
			Is(http.StatusOK, `{"data": {"id": "<uuid>", "url": "<text>"}, "message": "Image uploaded successfully", "status": "success"}`).Text("data.url")
		path, ours := strings.CutPrefix(url, k.URL)
		if !ours || !strings.HasSuffix(path, "."+format) {
			t.Fatalf("a %s is at %s", format, url)
		}
		for _, query := range []string{"", "?thumb=100x100"} { // a thumbnail would decode the image for anyone
			served := k.Get(path + query).Expect(http.StatusOK)
			if got := served.Header.Get("Content-Type"); got != "image/"+format || served.Body != string(content) {
				t.Errorf("%s%s is %d bytes of %s", path, query, len(served.Body), got)
			}
		}
	}
}

func TestAnAnimatedPNGIsAPNG(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	still := pictures(t)["png"]
	animated := slices.Concat(still[:afterHeader], pngChunk("acTL\x00\x00\x00\x01\x00\x00\x00\x00"), still[afterHeader:])

	upload(t, k, k.SignUp(lina), "sticker.png", animated).Expect(http.StatusOK)
}

func TestWhatIsNoImageIsRefusedWhateverItsName(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.SignUp(lina)
	small := pictures(t)["png"]

	for _, content := range []string{
		`<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"><script>alert(1)</script></svg>`,
		"<html></html>", "%PDF-1.7", "", string(small[:12]),
	} {
		upload(t, k, who, "photo.png", []byte(content)).
			Is(http.StatusUnprocessableEntity, invalid("file", "The file must be a JPEG, PNG, WebP or GIF image."))
	}
	vast := slices.Concat(small[:8], pngChunk("IHDR\x00\x00\x40\x00\x00\x00\x40\x00\x08\x00\x00\x00\x00"), small[afterHeader:])
	upload(t, k, who, "photo.png", vast).Is(http.StatusUnprocessableEntity, invalid("file", "The image has more than 120 million pixels."))

	required := invalid("file", "The file field is required.")
	body, contentType := form(t, "image", "photo.png", small)
	k.Post("/api/media", body, contentType, who.Auth()).Is(http.StatusUnprocessableEntity, required)
	for _, other := range []any{nil, `{"file": "photo.png"}`, "{\xff"} {
		k.Post("/api/media", other, who.Auth()).Is(http.StatusUnprocessableEntity, required)
	}
	k.Post("/api/media", body[:len(body)-20], contentType, who.Auth()).
		Is(http.StatusBadRequest, `{"data": null, "status": "fail", "message": "The request body is not a valid multipart form."}`)

	if n := k.Count("media"); n != 0 {
		t.Errorf("%d uploads were stored", n)
	}
}

func TestAnImageMayBe15MiBAndNoMore(t *testing.T) {
	t.Parallel()
	k := testkit.New(t)
	who := k.SignUp(lina)
	padded := make([]byte, media.MaxSize+1)
	copy(padded, pictures(t)["jpeg"])

	upload(t, k, who, "photo.jpg", padded).
		Is(http.StatusRequestEntityTooLarge, `{"data": null, "status": "fail", "message": "The image is larger than 15 MiB."}`)
	upload(t, k, who, "photo.jpg", padded[:media.MaxSize]).Expect(http.StatusOK)

	// One that declares a size far too large is refused before it is sent.
	body, contentType := form(t, "file", "photo.jpg", append(padded, make([]byte, 1<<20)...))
	k.HTTP.Transport.(*http.Transport).ExpectContinueTimeout = time.Minute
	k.Post("/api/media", body, contentType, who.Auth(), testkit.Header{Name: "Expect", Value: "100-continue"}).
		Refused(http.StatusRequestEntityTooLarge, "body_too_large")
}

func TestAnAvatarIsOneOfTheCallersOwnUploads(t *testing.T) {
	t.Parallel()
	const public = "https://auth.example.com"
	k := testkit.New(t, testkit.Env("PUBLIC_URL="+public))
	who, admin := k.SignUp(lina), k.Create(user.User{Role: user.RoleAdmin, Email: "rana@example.com"})
	own, theirs := upload(t, k, who, "me.webp", []byte(webP)), upload(t, k, admin, "me.webp", []byte(webP))

	k.Put("/api/profile", testkit.Body{"avatar": theirs.Text("data.id")}, who.Auth()).
		Is(http.StatusUnprocessableEntity, invalid("avatar", "The avatar must be the id of an image that you uploaded."))
	set := k.Put("/api/profile", testkit.Body{"avatar": strings.ToUpper(own.Text("data.id"))}, who.Auth())

	for _, reply := range []*testkit.Reply{set, k.Get("/api/profile", who.Auth())} {
		if got := reply.Text("data.avatar"); got != own.Text("data.url") || !strings.HasPrefix(got, public+"/") {
			t.Errorf("the avatar is %s", got)
		}
	}
	k.Get("/api/collections/media/records", who.Auth()).Expect(http.StatusForbidden)

	k.Do(http.MethodDelete, "/api/collections/media/records/"+own.Text("data.id"), nil, k.Superuser()).Expect(http.StatusNoContent)
	if got := k.Get("/api/profile", who.Auth()).Expect(http.StatusOK).Value("data.avatar"); got != nil {
		t.Errorf("after its removal the avatar is %v", got)
	}
}

func TestAnAccountUploadsFiftyImagesADay(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on"))
	who := k.SignUp(lina)
	for range media.UploadsPerDay {
		upload(t, k, who, "me.webp", []byte(webP)).Expect(http.StatusOK)
	}

	k.Advance(time.Minute)
	upload(t, k, who, "me.webp", []byte(webP)).Refused(http.StatusTooManyRequests, "rate_limited")
	upload(t, k, k.Create(user.User{Email: "omar@example.org"}), "me.webp", []byte(webP)).Expect(http.StatusOK)
}

func TestManyAccountsAtOneAddressShareADailyVolume(t *testing.T) {
	t.Parallel()
	k := testkit.New(t, testkit.Env("RATE_LIMITS=on", "UPLOAD_MIB_PER_ADDRESS=15"))
	first, second := k.SignUp(lina), k.Create(user.User{Email: "omar@example.org"})
	large := make([]byte, 8<<20)
	copy(large, pictures(t)["jpeg"])

	upload(t, k, first, "photo.jpg", large).Expect(http.StatusOK)
	upload(t, k, second, "photo.jpg", large).Refused(http.StatusTooManyRequests, "rate_limited")
	upload(t, k, second, "photo.jpg", large[:7<<20]).Expect(http.StatusOK)

	body, contentType := form(t, "file", "photo.jpg", large)
	k.Post("/api/media", body, contentType, second.Auth(), testkit.From("198.51.100.7")).Expect(http.StatusOK)
}

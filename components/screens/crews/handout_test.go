package crews

import (
	"fmt"
	"image"
	"image/draw"
	"regexp"
	"strings"
	"testing"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"
)

func TestTheHandOutsCodeScansAsTheAddress(t *testing.T) {
	for _, address := range []string{"https://example.org/",
		"http://maps.example.org:8080/" + strings.Repeat("quadrat/", 20)} {
		var markup strings.Builder
		if err := directions(address).Render(&markup); err != nil {
			t.Fatal(err)
		}
		picture := image.NewGray(image.Rect(0, 0, 400, 400))
		draw.Draw(picture, picture.Bounds(), image.White, image.Point{}, draw.Src)
		for _, stroke := range regexp.MustCompile(`M\d+ \d+L\d+`).FindAllString(markup.String(), -1) {
			var left, y, right int
			_, _ = fmt.Sscanf(stroke, "M%d %dL%d", &left, &y, &right)
			draw.Draw(picture, image.Rect(left, y-2, right, y+2), image.Black, image.Point{}, draw.Src)
		}
		bitmap, _ := gozxing.NewBinaryBitmapFromImage(picture)
		if read, err := qrcode.NewQRCodeReader().Decode(bitmap, nil); err != nil || read.GetText() != address {
			t.Errorf("%s scans as %v: %v", address, read, err)
		}
	}
}

func TestAnAddressThatPhonesCannotReachIsNotGiven(t *testing.T) {
	for address, want := range map[string]bool{"https://example.org/q/": true, "http://localhost.example.org/": true,
		"http://localhost:8080/": false, "http://127.0.0.1/": false, "http://[::1]:80/": false,
		"file:///quadrat.html": false, "null/quadrat.html": false} {
		if isPublic(address) != want {
			t.Errorf("%s is not taken as %v", address, want)
		}
	}
}

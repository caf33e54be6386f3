package shape

import (
	"strings"
	"testing"

	"quadrat/formats/intake"
)

func TestVerticesPastTheLimitAreRefusedAndNotKept(t *testing.T) {
	b := Builder{vertices: int(intake.Vertices) - 2}
	for range 100 {
		b.Add(1, 2)
	}
	if err := b.EndRow(1); len(b.x) != 2 || err == nil || !strings.Contains(err.Error(), "20,000,000 vertices") {
		t.Errorf("kept %d vertices, with the error %v", len(b.x), err)
	}
}

//go:build unix

package room

import (
	"strings"
	"testing"
)

func TestOnlyWhatCannotBeHadIsRefused(t *testing.T) {
	if err := Check(100<<20, "this", "Halve it."); err != nil {
		t.Error(err)
	}
	if err := Check(1<<60, "this", "Halve it."); err == nil || !strings.Contains(err.Error(), "Halve it.") {
		t.Errorf("an exabyte gave %v", err)
	}
}

package ascii

import (
	"fmt"
	"testing"
)

func TestACommandMayComeInPieces(t *testing.T) {
	var in Inbox
	var replies []byte
	for _, piece := range []string{"on", "e\rtwo\rthr", "ee\rfo"} {
		replies = in.Commands(replies, []byte(piece), '\r', func(replies, command []byte) []byte {
			return fmt.Appendf(replies, "[%s]", command)
		})
	}
	if string(replies) != "[one][two][three]" {
		t.Errorf("%s", replies)
	}
}

func TestNumbersAreWrittenAsFmtWritesThem(t *testing.T) {
	for _, v := range []float64{0, 1.23456, -12.5, 1234.5} {
		if got, want := string(AppendSigned(nil, v, 7, 3)), fmt.Sprintf("%+07.3f", v); got != want {
			t.Errorf("%s; want %s", got, want)
		}
	}
	if got := string(AppendHex(nil, Sum([]byte("$012")))); got != "B7" { // 0x24 + 0x30 + 0x31 + 0x32
		t.Error(got)
	}
}

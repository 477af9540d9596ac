package child

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"
	"time"
)

const roleVariable = "SHED_TEST_CHILD"

func TestMain(m *testing.M) {
	role := os.Getenv(roleVariable)
	if role == "" {
		os.Exit(m.Run())
	}
	Confine(64 << 20)
	var held [][]byte
	for role != "echo" {
		switch role {
		case "grow":
			held = append(held, bytes.Repeat([]byte{byte(len(held))}, 1<<20))
			time.Sleep(time.Millisecond)
		case "flood":
			fmt.Println("and more")
		case "crash":
			os.Exit(2)
		default:
			time.Sleep(time.Hour)
		}
	}
	_, _ = io.Copy(os.Stdout, os.Stdin)
	fmt.Print(" of ", os.Getenv("CONTENT_LENGTH"))
}

func TestAChildIsEndedAtEachOfItsLimits(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	run := func(role string, within time.Duration) (string, error) {
		output, err := Job{Command: os.Args[:1], Env: []string{roleVariable + "=" + role}, Input: strings.NewReader("input"),
			Within: within, MostOutput: 1000}.Run(t.Context())
		return string(output), err
	}
	if output, err := run("echo", time.Hour); output != "input of 5" || err != nil {
		t.Errorf("%q, %v", output, err)
	}
	for role, within := range map[string]time.Duration{"grow": time.Hour, "flood": time.Hour, "hang": time.Second / 10} {
		if _, err := run(role, within); !errors.Is(err, ErrOverLimit) {
			t.Errorf("%s: %v", role, err)
		}
	}
	if _, err := run("crash", time.Hour); err == nil || errors.Is(err, ErrOverLimit) {
		t.Errorf("a crash: %v", err)
	}
	if left, _ := os.ReadDir(temporary); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

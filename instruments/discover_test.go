package instruments

import (
	"bufio"
	"net"
	"strings"
	"testing"
	"time"
)

func TestAScanFindsAnADAMModuleByItsName(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	serve := func(conn net.Conn) {
		defer func() { _ = conn.Close() }()
		in := bufio.NewReader(conn)
		for request, err := in.ReadString('\r'); err == nil; request, err = in.ReadString('\r') {
			if strings.HasSuffix(request, "$02M\r") {
				_, _ = conn.Write([]byte("!024018P\r"))
			}
		}
	}
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go serve(conn)
		}
	}()
	link := LinkConfig{Kind: "tcp", Address: listener.Addr().String(), Timeout: 150 * time.Millisecond}
	found, err := Discover(t.Context(), link, []int{2}, func() {})
	if err != nil || len(found) != 1 || *found[0].UnitID != 2 || found[0].Model != "ADAM-4018P" {
		t.Errorf("%+v, %v", found, err)
	}
}

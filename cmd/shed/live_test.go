package main

import (
	"crypto/x509"
	"encoding/pem"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"sheddaq/cmd/shed/internal/probe"
	"sheddaq/daq"
	"sheddaq/daq/web"
	"sheddaq/diurnal"
)

func TestSimAndServeSideBySide(t *testing.T) {
	t.Parallel()
	config, data := simulate(t), t.TempDir()
	daemon, url := serve(t, config, data)
	run := shedJSON[web.Done](t, "start", "diurnal", "--server", url, "--by", "Müller").Run
	daemon.await("phase begins")
	if cell := shedJSON[daq.Status](t, "status", "--server", url).Cells[0]; cell.Run != run || cell.Phase != diurnal.PhaseCheckBefore || !cell.Simulated {
		t.Errorf("%+v", cell)
	}
	for other, says := range map[string]string{data: "in use", t.TempDir(): "locked the port"} {
		out, err := exec.Command("shed", "serve", "--config", config, "--data", other, "--listen", "127.0.0.1:0").CombinedOutput()
		if err == nil || !strings.Contains(string(out), says) {
			t.Errorf("a second daemon: %v, %s", err, out)
		}
	}

	must(t, daemon.stop())
	points := shedJSON[probe.Scan](t, "probe", "--config", config).Points
	if *points["io.heater"].Value != 0 || *points["io.setpoint"].Value > 80 {
		t.Errorf("after SIGTERM: %+v", points)
	}
	daemon, url = serve(t, config, data)
	daemon.await("goes on after a hole")
	response, err := http.Get(url + "/metrics")
	must(t, err)
	metrics, _ := io.ReadAll(response.Body)
	if must(t, response.Body.Close()); !strings.Contains(string(metrics), `cell="shed1"`) {
		t.Errorf("%s", metrics)
	}
	outputOf(t, "shed", "abort", "--server", url, "--reason", "wrong mower")
	if result := shedJSON[diurnal.Result](t, "show", run, "--data", data); result.State != diurnal.Aborted || result.Operator != "Müller" || result.Verdict != diurnal.NoVerdict {
		t.Errorf("%+v", result.Summary)
	}

	waiting := launch(t, exec.Command("shed", "start", "background", "--wait", "--server", url))
	waiting.await("Take everything out")
	outputOf(t, "shed", "confirm", "--server", url)
	outputOf(t, "shed", "abort", "--server", url)
	waiting.await("NO VERDICT")
	must(t, waiting.ended())
}

func TestSystemdIsToldByTheScan(t *testing.T) {
	t.Parallel()
	config, socket := simulate(t), filepath.Join(t.TempDir(), "s")
	systemd, err := net.ListenPacket("unixgram", socket)
	must(t, err)
	defer func() { _ = systemd.Close() }()
	cmd := exec.Command("shed", "serve", "--config", config, "--data", t.TempDir(), "--listen", "127.0.0.1:0")
	cmd.Env = append(os.Environ(), "NOTIFY_SOCKET="+socket)
	launch(t, cmd).await("serving")
	for range 2 {
		message := make([]byte, 100)
		if n, _, err := systemd.ReadFrom(message); err != nil || string(message[:n]) != "READY=1\nWATCHDOG=1" {
			t.Fatalf("%q, %v", message[:n], err)
		}
	}
}

func TestTLSAndSigningIn(t *testing.T) {
	t.Parallel()
	dir, issuer := t.TempDir(), httptest.NewTLSServer(nil) // for its certificate, which names 127.0.0.1
	issuer.Close()
	key, err := x509.MarshalPKCS8PrivateKey(issuer.TLS.Certificates[0].PrivateKey)
	must(t, err)
	cert, users := filepath.Join(dir, "cert.pem"), filepath.Join(dir, "users")
	appendTo(t, cert, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: issuer.Certificate().Raw})))
	appendTo(t, cert+".key", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
	add := exec.Command("shed", "user", "add", "tester", "--users", users)
	add.Stdin = strings.NewReader("a password\n")
	must(t, add.Run())
	_, url := serve(t, simulate(t), t.TempDir(), "--users", users, "--tls-cert", cert, "--tls-key", cert+".key")
	for password, says := range map[string]string{"a password": "shed1 (SIMULATED)", "a guess": "SHED_PASSWORD"} {
		status := exec.Command("shed", "status", "--server", url)
		status.Env = append(os.Environ(), "SSL_CERT_FILE="+cert, "SHED_USER=tester", "SHED_PASSWORD="+password)
		if out, _ := status.CombinedOutput(); !strings.Contains(string(out), says) || !strings.HasPrefix(url, "https") {
			t.Errorf("%s: %s", url, out)
		}
	}
	for server, says := range map[string]string{url: "SSL_CERT_FILE", strings.Replace(url, "https", "http", 1): "with https://"} {
		if out, _ := exec.Command("shed", "status", "--server", server).CombinedOutput(); !strings.Contains(string(out), says) {
			t.Errorf("%s: %s", server, out)
		}
	}
}

func TestProbeSuggestsTheOrderThatIsPlausible(t *testing.T) {
	t.Parallel()
	config := simulate(t)
	text, err := os.ReadFile(config)
	must(t, err)
	must(t, os.WriteFile(config, []byte(strings.NewReplacer("order: CDAB, unit: kPa", "order: DCBA, unit: kPa", "unit_id: 1, profile", "unit_id: 9, profile").Replace(string(text))), 0o600))
	points := shedJSON[probe.Scan](t, "probe", "--config", config).Points
	if baro := points["io.baro"]; !strings.Contains(strings.Join(baro.Try, ";"), "order: CDAB gives 10") || baro.Address != "holding 100" || len(baro.Raw) != 2 {
		t.Errorf("%+v", baro)
	}
	if wall := points["walls.ch0"]; wall.Value != nil || !strings.Contains(wall.Reason, "walls (modbus-rtu") {
		t.Errorf("%+v", wall)
	}
}

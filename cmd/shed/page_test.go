package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"sheddaq/daq/web"
)

// rehearseAt serves the page of a simulated cell in California.
func rehearseAt(t *testing.T, speed string) (daemon *process, url, data string) {
	t.Parallel()
	data = t.TempDir()
	appendTo(t, filepath.Join(data, "lab.yaml"), "name: Example Emissions Lab\naddress: 1 Main Street, Sacramento\nzone: America/Los_Angeles\n")
	daemon = launch(t, exec.Command("shed", "demo", "--serve", "--wire", "memory", "--speed", speed, "--listen", "127.0.0.1:0", "--data", data))
	return daemon, daemon.await(anyURL), data
}

func (b *tab) checklist() { b.enter("drains", "Y", "fill_pct", "50", "purge_bed_volumes", "400") }

// loadTheMower answers the three prompts that come before a hot soak.
func (b *tab) loadTheMower(first bool) {
	b.asked("Start the engine")
	b.use("Done")
	b.asked("stop the engine")
	b.until("document.activeElement.matches('.prompt')")
	b.until(`/The engine has run 15:\d\d of 15:00: stop it now/.test(asked.innerText)`)
	b.use("Done")
	b.asked("Push the equipment")
	b.until(`/1:\d\d left to close the door/.test(asked.innerText)`)
	if first {
		b.review("door")
	}
	b.use("Done")
}

func (b *tab) rehearseAnAlarm() {
	b.asked("Start the engine")
	b.use("Lines are unplugged")
	b.see("Check its power and cable")
	b.use("Comment…")
	b.enter("text", "a cable was knocked"+kb.Enter)
	b.until("document.querySelector('.alarm q')")
	b.review("alarm")
	b.use("Acknowledge")
}

func TestATechniciansDayByKeyboardAlone(t *testing.T) {
	daemon, url, data := rehearseAt(t, "100000")
	b := openTab(t, url)
	b.enter("by", "Technician"+kb.Tab)
	b.use("shed1", "Start a test")
	b.enter("name", "Mower A", "serial", "A-1001", "family", "RXYZS.1601AA", "model_year", "2020", "displacement_cc", "160", "tank_l", "1",
		"volume_ft3", "2,5", "walk_behind_mower", " ", "fuel", "E1")
	b.checklist()
	b.keys(kb.Tab)
	b.see("The limit is 1 g")
	b.review("start")
	b.use("Review and start")
	b.see("Start this test on shed1?")
	b.review("summary")
	b.use("Start it")

	b.loadTheMower(true)
	var runs []string
	for {
		b.until(fmt.Sprintf("(last = document.querySelector('#last a')?.innerText) && !%q.includes(last)", strings.Join(runs, " ")))
		if runs = append(runs, b.value("document.querySelector('#last a').innerText")); len(runs) == 3 {
			break
		}
		b.use("Start a test")
		b.until("document.forms.start?.elements.name.value === ''")
		b.enter("copy", "M", "name", "Mower A")
		b.see("copied from Mower A")
		b.checklist()
		b.use("Review and start", "Start it")
		b.asked("Take everything out")
		b.use("Done")
		if len(runs) == 2 {
			b.rehearseAnAlarm()
		}
		b.loadTheMower(false)
	}
	b.use("Acknowledge all")
	b.until("dangers.innerText === ''")
	b.review("cell")

	b.use(runs[2])
	b.until(`/pass.*0\.[78]\d\d g/is.test(document.getElementById('result')?.innerText) && document.querySelectorAll('svg').length == 6`)
	b.enter("field", "Serial", "value", "A-1001", "text", "left out at the start"+kb.Enter)
	b.see("not entered")
	b.use("Approve…", "Approve and issue")
	b.see("revision 1")
	b.use("Verify the record")
	b.see("The record is intact, and signed")
	b.review("run")
	if pdf, _ := os.ReadFile(b.download("PDF report")); !strings.HasPrefix(string(pdf), "%PDF") {
		t.Errorf("the download gave %.20q", pdf)
	}

	b.use("History")
	b.see("CORRECTED")
	b.review("history")
	b.enter(runs[2], " ", runs[1], " ", runs[0], " ")
	b.use("Compare the ticked runs")
	b.until(`/3 runs compared\s*SIMULATED[^]*Mower A\s.*pass.*% of the mean/is.test(view.innerText) && document.querySelector('svg')`)
	b.review("study")
	if study := b.download("PDF of the study"); !strings.HasSuffix(study, ".pdf") {
		t.Errorf("the download gave %q", study)
	}
	for _, view := range [][3]string{{"wall", "", "Last:"}, {"instruments", "instruments/shed1", "Wall 1"}, {"health", "health/shed1", "zero as found"}} {
		b.visit(view[1], view[2])
		b.review(view[0])
	}
	b.enter("unit", kb.ArrowDown)
	for view, says := range map[string]string{"run/" + runs[0]: "Journal", "cell/shed1": "Walls", "instruments/shed1": "Wall 1"} {
		b.visit(view, says)
		b.until("view.textContent.includes('°C')")
		if left := b.value("view.textContent.match(/.{0,60}°F/g) ?? ''"); left != "" {
			t.Errorf("%s has %s", view, left)
		}
	}
	b.wantNoMistakes()
	must(t, daemon.stop())
	b.see("NOT live")
	outputOf(t, "shed", "verify", "--data", data, "--key", filepath.Join(data, "lab.pub"))
}

func TestASlipOnThePageIsQueried(t *testing.T) {
	_, url, _ := rehearseAt(t, "300")
	const name = "<script>alert(1)</script> =1+1 ../x Müller 芝刈機"
	b := openTab(t, url)
	flagged := func(field, words string) {
		t.Helper()
		b.until(fmt.Sprintf("document.querySelector('[data-error=%s]')?.innerText.includes(%q)", field, words))
	}
	b.visit("start/shed1", "Before the start")
	b.press("Review and start")
	for _, field := range []string{"name", "operator", "drains", "fill_pct", "purge_bed_volumes"} {
		flagged(field, "This is needed")
	}
	for _, entry := range [][2]string{{"name", name}, {"operator", "Technician"}, {"model_year", "2020"}, {"displacement_cc", "160"}, {"fuel", "e10"},
		{"tank_l", "1"}, {"drains", "1.0"}, {"fill_pct", "50"}, {"purge_bed_volumes", "400"}} {
		b.fill(entry[0], entry[1])
	}
	for _, slip := range [][4]string{{"volume_ft3", "1500", "would fill 94 %", "2"}, {"limit_g", "100", "the standard is", ""},
		{"not_before", "2020-01-01T08:00", "time has passed", ""}, {"fill_pct", "80", "preparation as failed", "50"}} {
		b.fill(slip[0], slip[1])
		flagged(slip[0], slip[2])
		b.press("Review and start")
		b.until("document.querySelector('dialog')")
		b.until("!document.querySelector('dialog .primary').click()")
		b.see("Tick each query")
		b.press("Go back")
		b.fill(slip[0], slip[3])
	}
	b.do(chromedp.Reload())
	b.until(fmt.Sprintf("document.forms.start?.elements.name.value === %q", name))
	b.enter("tank_l", kb.Enter)
	b.use("Check again")
	if b.value("document.querySelector('dialog')") != "null" || nextStatus(t, url).Cells[0].Run != "" {
		t.Fatal("Enter in a text box went on")
	}
	b.press("Review and start")
	b.press("Start it")
	b.see("This test can still be valid")

	b.visit("start/shed1", "Before the start")
	b.until("document.forms.start.elements.name.value === '' && document.forms.start.elements.volume_ft3.value === ''")
	b.fill("test", "retention")
	b.fill("operator", "Technician")
	b.fill("propane", "cylinder")
	b.press("Review and queue")
	b.see("it will wait for a person")
	b.press("Queue it")
	b.until("/The coming days[^]*Retention[^]*Someone is needed at about/.test(view.innerText)")
	shedJSON[web.Done](t, "queue", "add", "background", "--server", url)
	b.until("document.querySelector('[aria-label^=\"Earlier: Background\"]')?.click() ?? view.innerText.includes('1. Background')")

	b.asked("Start the engine")
	b.visit("history", name)
	b.press("Done")
	b.until(`/The engine has run \d:\d\d of 15:00/.test(asked.innerText)`)
	b.press("Done")
	b.see("if it stops now, the test will not be valid")
	b.press("Go back")

	b.visit("cell/shed1", "Steps")
	b.use("Abort…")
	b.keys(".")
	nextStatus(t, url) // the page is drawn again meanwhile
	b.keys(kb.Enter)
	flagged("text", "words")
	b.keys(kb.Backspace + "wrong mower" + kb.Enter)
	b.see("Last:")
	b.wantNoMistakes()
}

func TestAWeightIsReadAsTypedAndQueriedIfItWouldFailTheCell(t *testing.T) {
	_, url, _ := rehearseAt(t, "100000")
	shedJSON[web.Done](t, "start", "retention", "--propane", "cylinder", "--server", url)
	b := openTab(t, url)
	b.enter("before_g", "512,350"+kb.Enter)
	for b.until("document.querySelector('.prompt') && !document.getElementsByName('before_g').length"); b.value("document.getElementsByName('after_g').length") == "0"; {
		said := b.value("asked.innerText")
		b.press("Done")
		b.until(fmt.Sprintf("document.querySelector('.prompt') && asked.innerText !== %q", said))
	}
	b.enter("after_g", "503,85"+kb.Enter)
	b.see("That makes 8.5 g of propane")
	b.use("Go back")
	if said := outputOf(t, "sh", "-c", "shed confirm after_g=503.85 --server "+url+" 2>&1"); !strings.Contains(said, "8.5 g of propane") {
		t.Errorf("the command line said %q", said)
	}
}

func TestTheWiringIsCheckedFromThePage(t *testing.T) {
	_, url, _ := rehearseAt(t, "100000")
	b := openTab(t, url)
	b.visit("instruments/shed1", "The wiring has not been checked")
	b.press("Change a cylinder")
	for _, entry := range [][2]string{{"range", "zero"}, {"number", "CC-7781"}, {"expires", "2020-01-31"}} {
		b.fill(entry[0], entry[1])
	}
	b.press("Log it")
	b.see("expired on 2020-01-31")
	b.press("Check the wiring")
	b.until(`(document.querySelectorAll('.prompt:not(.sent)').forEach((form) => {
		const on = form.innerText.match(/relay for (.*) is on now/)?.[1].toLowerCase().replace(' ', '_');
		for (const c of form.querySelectorAll('input')) {
			if (c.type === 'checkbox') c.checked = on === c.name || !/Every relay|Only the relay/.test(form.innerText);
			else c.value = 9 * 10 ** (form.innerText.match(/range (\d)/)[1] - 1); // a third of 27 ppmC, of 270, and so on
		}
		form.classList.add('sent');
		form.requestSubmit();
	}), /It found (no|a) fault/.test(view.innerText))`)
	if said := b.value("view.innerText"); !strings.Contains(said, "It found no fault") {
		t.Error(said)
	}
	b.wantNoMistakes()
}

func TestThePageWorksBehindNginxAndSignsOut(t *testing.T) {
	t.Parallel()
	need(t, "nginx")
	dir := t.TempDir()
	users := filepath.Join(dir, "users")
	must(t, web.SetUser(users, "first", web.Viewer, "a password"))
	must(t, web.SetUser(users, "second", web.Operator, "a password"))
	_, url := serve(t, simulate(t), filepath.Join(dir, "data"), "--users", users)
	free, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	must(t, free.Close())
	appendTo(t, filepath.Join(dir, "nginx.conf"), fmt.Sprintf(`daemon off; master_process off; pid pid; error_log stderr notice; events {}
		http { access_log off; client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
		server { listen %s; location / { proxy_pass %s; } } }`, free.Addr(), url))
	launch(t, exec.Command("nginx", "-p", dir, "-c", "nginx.conf", "-e", "stderr")).await("getrlimit|nginx/")

	b := openTab(t, "http://"+free.Addr().String()+"/signin.html")
	b.review("signin")
	b.enter("user", "first", "password", "another"+kb.Enter)
	b.see("not a user's name and password")
	b.fill("password", "a password")
	b.leaveBy("Sign in")
	b.see("first (viewer)")
	b.leaveBy("Sign out")
	b.enter("user", "second", "password", "a password")
	b.leaveBy("Sign in")
	b.visit("instruments/shed1", "Log a repair")
	b.enter("text", "new door seal"+kb.Enter)
	if b.see("new door seal"); !regexp.MustCompile(`second.*new door seal|new door seal.*second`).MatchString(b.value("view.innerText")) {
		t.Error("the logbook does not name who signed in")
	}
}

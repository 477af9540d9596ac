package storage

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"sheddaq/diurnal"
)

func wantBackup(t *testing.T, from, to Dir, files int, problem string) {
	t.Helper()
	copied, err := from.Backup(to.Path)
	if wantError(t, err, problem); copied != files {
		t.Errorf("%d files were copied; want %d", copied, files)
	}
}

func TestABackupHoldsRunsLogbooksAndWhatWasSetAside(t *testing.T) {
	d, w, _ := written(t, 2)
	must(t, errors.Join(w.Summarize(diurnal.Summary{Operator: "only in the summary"}), w.Close()))
	book, err := d.Logbooks().Create(settings("shed1"))
	must(t, err)
	must(t, errors.Join(book.Close(), os.Mkdir(d.Aside().Path, 0o700)))
	overwrite(t, filepath.Join(d.Aside().Path, "old.db"), []byte("ruins"))

	to := Dir{Path: filepath.Join(t.TempDir(), "new")}
	wantBackup(t, d, to, 3, "")
	wantNames(t, to.Path, "a-1.db", "damaged", "logbooks")
	if runs, _, _ := to.ListUnverified(); len(runs) != 1 || runs[0].Operator != "only in the summary" {
		t.Errorf("%+v", runs)
	}
	if v := to.Logbooks().Verify("shed1"); !v.OK {
		t.Errorf("%+v", v)
	}
	if got := bytesOf(t, filepath.Join(to.Aside().Path, "old.db")); string(got) != "ruins" {
		t.Errorf("%q", got)
	}
	wantBackup(t, d, to, 0, "")
}

func TestABackupNeedsTwoFolders(t *testing.T) {
	d, _ := ended(t, 0)
	wantBackup(t, d, d, 0, "another folder to copy it to")
	wantBackup(t, d.Logbooks(), d, 0, "a backup needs a data folder")
}

func TestOnlyALaterStateOfTheSameRunReplacesACopy(t *testing.T) {
	d, w, _ := written(t, 2)
	earlier, to := Dir{Path: t.TempDir()}, Dir{Path: t.TempDir()}
	wantBackup(t, d, earlier, 1, "")
	wantBackup(t, d, to, 1, "")
	must(t, w.Append(row(2)))
	wantBackup(t, d, to, 1, "")

	const refusal = "is another run, or a later state of this one"
	wantBackup(t, earlier, to, 0, refusal)
	another, _ := ended(t, 2) // as many entries, and the last is different
	wantBackup(t, another, to, 0, refusal)
	if v := to.Verify("a-1"); !v.OK || v.Digest != w.Digest() {
		t.Errorf("%+v", v)
	}
}

func TestADamagedRunIsCopiedAsItIsButNeverOverACopy(t *testing.T) {
	d, path := ended(t, 2)
	before, after := Dir{Path: t.TempDir()}, Dir{Path: t.TempDir()}
	wantBackup(t, d, before, 1, "")
	spoilNote(t, path)
	wantBackup(t, d, before, 0, "fails its checksum")
	if v := before.Verify("a-1"); !v.OK {
		t.Errorf("%+v", v)
	}
	wantBackup(t, d, after, 1, "fails its checksum")
	if !bytes.Equal(bytesOf(t, filepath.Join(after.Path, "a-1.db")), bytesOf(t, path)) {
		t.Error("the copy differs")
	}
}

func TestADamagedCopyIsSetAsideAndMadeAgain(t *testing.T) {
	d, _ := ended(t, 2)
	to := Dir{Path: t.TempDir()}
	wantBackup(t, d, to, 1, "")
	spoilNote(t, filepath.Join(to.Path, "a-1.db"))
	wantBackup(t, d, to, 1, "")
	wantNames(t, to.Aside().Path, "a-1.db")
	if v := to.Verify("a-1"); !v.OK {
		t.Errorf("%+v", v)
	}
}

func TestAFileTooLargeToBeARunIsNeitherReadNorCopied(t *testing.T) {
	d, to := folderOf(t, "film.db"), Dir{Path: t.TempDir()}
	must(t, os.Truncate(filepath.Join(d.Path, "film.db"), 256<<20+1))
	_, err := d.Read("film")
	wantError(t, err, "is larger than 256 MiB")
	wantBackup(t, d, to, 0, "film.db was not copied")
	wantNames(t, to.Path)
}

func TestADamagedCopyIsSetAsideByItsOwnName(t *testing.T) {
	d, path := ended(t, 2)
	overwrite(t, filepath.Join(d.Path, "spare.db"), bytesOf(t, path)) // it holds run a-1 too
	to := Dir{Path: t.TempDir()}
	wantBackup(t, d, to, 2, "")
	spoilNote(t, filepath.Join(to.Path, "spare.db"))
	wantBackup(t, d, to, 1, "")
	wantNames(t, to.Path, "a-1.db", "damaged", "spare.db")
	wantNames(t, to.Aside().Path, "spare.db")
}

func TestABackupHasTheLogoAndTheFontAndNoOtherStrayFile(t *testing.T) {
	d, to := Dir{Path: t.TempDir()}, t.TempDir()
	files := map[string]bool{"Logo.JPEG": true, "img/logo.png": true, "Noto.ttf": true, "fonts/Noto.otf": true, "lab.key": false, "tls/key.pem": false}
	for file := range files {
		must(t, d.write(file, []byte(file), 0o600))
	}
	_, err := d.Backup(to)
	must(t, err)
	for file, want := range files {
		if exists(filepath.Join(to, file)) != want {
			t.Errorf("%s: want %v", file, want)
		}
	}
}

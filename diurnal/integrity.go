package diurnal

import "fmt"

// The checks of the record itself. They appear only when they cannot pass.
const (
	Intact   RuleID = "record_intact"
	Clock    RuleID = "clock"
	Complete RuleID = "complete"
)

func checkIntact(f *figures, _ limit) ruling {
	if f.record.Damage != "" {
		return failed(f.record.Damage)
	}
	return passed()
}

func checkClock(f *figures, _ limit) ruling {
	if doubt := f.record.ClockInDoubt(); doubt != nil {
		return notChecked(doubt.Text)
	}
	return passed()
}

// checkComplete fails a test that was cut short. A failed recovery is a result, however the run then ends.
func checkComplete(f *figures, _ limit) ruling {
	cutShort := f.state != Running && f.state != Finished
	if cutShort && !f.propane.recoveryFailed {
		return failed(fmt.Sprintf("the test is %s: it ends %s", f.state, f.when(f.record.Latest())))
	}
	return passed()
}

// CellChecks is the check that appears when the cell's own last check had failed.
const CellChecks RuleID = "cell_checks"

// checkCellChecks never fails a test: the cell may have been mended, and only its next check can show that.
func checkCellChecks(f *figures, _ limit) ruling {
	for _, due := range f.settings.Standing {
		if due.LastFailed || due.State == CheckFailed {
			return beyondChecking("the cell's last " + string(due.Check) + " check failed, and none has passed since, " +
				"so nothing shows that it measures rightly; mend it, pass that check, and test again")
		}
	}
	return passed()
}

package alarm

import "sheddaq/diurnal"

// Test describes the running test. Its zero value is an idle cell.
type Test struct {
	Running bool
	Phase   diurnal.Phase
	Rules   diurnal.Procedure
	// Sealed is whether a mass is being measured, and Sealing whether that waits for the door.
	Sealed, Sealing bool

	// FIDProblem is why a zero and span is being tried again.
	FIDProblem string
	// Outlook is the early warning, and Overdue the text of a prompt that has waited too long.
	Outlook, Overdue string
	// Suspected describes suspected measurement errors so far, and Lost says why the test can no longer be valid.
	Suspected, Lost string
	// Stalled says why a step is making no progress, and Repeating why the test has returned to an earlier step.
	Stalled, Repeating string
}

// TestInvalid is a condition while a test runs, and a flag for one that is lost as it ends.
const TestInvalid Flag = "test_invalid"

// testRules say how a test is going as a whole.
func testRules() []rule {
	return []rule{
		ofProblem(rule{
			name: string(TestInvalid), severity: Critical,
			guidance: "Put the cause right before the next test. `shed show` lists every check.",
		}, "", func(f *Facts) string { return f.Test.Lost }),
		ofProblem(rule{
			name: "step_stalled", severity: Warning,
			guidance: "Look at what the step waits for: the heater, the chiller and the controller, an output, or the FID.",
		}, "", func(f *Facts) string { return f.Test.Stalled }),
		ofProblem(rule{
			name: "step_repeated", severity: Warning,
			guidance: "The test is not lost, and will end later. Put the cause right, or the repeat may fail too.",
		}, "a part of the test is being done again: ", func(f *Facts) string { return f.Test.Repeating }),
		ofProblem(rule{
			name: "measurement_suspect", severity: Warning, atFID: true,
			guidance: "The test goes on. Look at what is named, and correct it if you can. The result will list this as a " +
				"finding, and may need review.",
		}, "", func(f *Facts) string { return f.Test.Suspected }),
		ofProblem(rule{
			name: "heading_for_failure", severity: Warning,
			guidance: "The test goes on, and its result is not changed. Abort it if you would rather find the cause now.",
		}, "", func(f *Facts) string { return f.Test.Outlook }),
	}
}

package tp902

import (
	"fmt"
	"strings"

	"sheddaq/diurnal/internal/procedure"
)

func checkLatchStop(t *test, _ limit) ruling {
	var shown []string
	initial := map[procedure.Phase]procedure.ReadingName{procedure.PhaseHotSoak: procedure.HotSoakInitial, procedure.PhaseDiurnal: procedure.Initial}
	for _, phase := range []procedure.Phase{procedure.PhaseHotSoak, procedure.PhaseDiurnal} {
		if t.Analysis(initial[phase]) == nil {
			continue
		}
		stop, how := t.Record.ShownStop(phase)
		if how == "" {
			const failure = "nothing shows which stop the latch went to for the %s phase; if you know, enter it with " +
				"`shed correct %s %s%s °F --reason TEXT`"
			return notChecked(fmt.Sprintf(failure, phase, t.Settings.Run, procedure.StopPrefix, phase))
		}
		shown = append(shown, fmt.Sprintf("%s: the %g °F stop, by %s", phase, stop.TempF, how))
	}
	if len(shown) == 0 {
		return notChecked(notReached)
	}
	return ruling{status: procedure.Passed, detail: strings.Join(shown, "; ")}
}

package tp902

import (
	"fmt"
	"strings"

	"sheddaq/diurnal/internal/input"
)

func checkLatchStop(t *test, _ limit) ruling {
	var shown []string
	initial := map[input.Phase]input.ReadingName{input.PhaseHotSoak: input.HotSoakInitial, input.PhaseDiurnal: input.Initial}
	for _, phase := range []input.Phase{input.PhaseHotSoak, input.PhaseDiurnal} {
		if t.Analysis(initial[phase]) == nil {
			continue
		}
		stop := t.Stop(phase)
		if stop.KnownBy == "" {
			const failure = "nothing shows which stop the latch went to for the %s phase; if you know, enter it with " +
				"`shed correct %s latch_stop.%s °F --reason TEXT`"
			return notChecked(fmt.Sprintf(failure, phase, t.Name, phase))
		}
		shown = append(shown, fmt.Sprintf("%s: the %g °F stop, by %s", phase, stop.TempF, stop.KnownBy))
	}
	if len(shown) == 0 {
		return notChecked(notReached)
	}
	return ruling{status: Passed, detail: strings.Join(shown, "; ")}
}

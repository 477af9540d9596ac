package tp902

import "sheddaq/diurnal/internal/rule"

// IDs lists every check.
func IDs() (ids []rule.ID) {
	for _, check := range checklist {
		ids = append(ids, check.id)
	}
	return ids
}

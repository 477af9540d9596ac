package web

import (
	"fmt"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"

	"sheddaq/diurnal"
)

// dryRuns are the routes that support a dry run. Any other route refuses one, so that it does not act by mistake.
var dryRuns = []string{"start", "queue", "confirm", "abort", "notes"}

// isDryRun reads dry_run in any usual spelling. It refuses an unreadable query, which may have meant a dry run.
func isDryRun(r *http.Request) (dry bool, _ error) {
	refuse := func(problem string) (bool, error) {
		return false, &diurnal.FieldError{Field: "dry_run", Problem: problem}
	}
	query, err := url.ParseQuery(r.URL.RawQuery)
	acts := r.Method != http.MethodGet && r.Method != http.MethodHead
	if err != nil && acts {
		return refuse("the query cannot be read: " + err.Error())
	}
	for key, values := range query {
		if strings.NewReplacer("_", "", "-", "").Replace(strings.ToLower(key)) != "dryrun" {
			continue
		}
		for _, value := range values {
			switch strings.ToLower(strings.TrimSpace(value)) {
			case "true", "1", "yes", "on", "":
				dry = true
			case "false", "0", "no", "off":
			default:
				return refuse(fmt.Sprintf("found %.40q; expected true or false", value))
			}
		}
	}
	if dry && !slices.Contains(dryRuns, path.Base(r.Pattern)) {
		return refuse(fmt.Sprint("only these take it: ", dryRuns))
	}
	return dry, nil
}

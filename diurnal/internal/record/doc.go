// Package record is what a run stores: its settings, its journal, its rows and the summary of its result. It answers
// questions that need no judgment, such as which readings were taken and how long an outage was.
package record

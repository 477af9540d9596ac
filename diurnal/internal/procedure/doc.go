// Package procedure says what a test must be: the editions of the regulation with their numbers, profiles and
// standards, and the entries with which an operator describes one test. It knows nothing of what was measured.
//
// editions/tp-902.yaml has every limit, with its clause.
package procedure

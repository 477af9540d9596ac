// Package diurnal is CARB's procedure TP-902 as code: its profile, limits, equations and validity checks.
//
// It is pure. [Evaluate] turns a [Record] into a [Result] with no clock and no I/O, so a result can be
// recomputed from its record at any later time.
//
// The work is done by the packages under internal, which also document the names that are forwarded here. Each imports
// only those before it: unit, procedure, record, series, mass, tp902, finding, outlook and verdict.
package diurnal

// Package verdict is the last stage of an evaluation. It applies the reviewers' decisions to the checks and the
// findings, and gives the validity and the verdict.
package verdict

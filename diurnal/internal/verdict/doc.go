// Package verdict is the last stage of an evaluation. It applies the reviewers' decisions to the checks and the
// findings, gives the validity and the verdict, and writes the notes that a reader of the result needs.
package verdict

// Package script lets work that takes many scans be written as straight-line code, using a coroutine. It also has the
// rules for answering a prompt.
package script

import "iter"

// Routine runs in turns with the scan: only one of the two runs at a time. Its zero value has not begun.
type Routine struct {
	next  func() (struct{}, bool)
	stop  func()
	yield func(struct{}) bool
}

// unwind is the panic that ends a routine's work, wherever it was waiting.
type unwind struct{}

// Resume runs the work until it next waits. The first call begins it.
func (r *Routine) Resume(work func()) {
	if r.next == nil {
		r.next, r.stop = iter.Pull(func(yield func(struct{}) bool) {
			defer func() {
				if p := recover(); p != nil && p != (unwind{}) {
					panic(p)
				}
			}()
			r.yield = yield
			work()
		})
	}
	r.next()
}

// Begun reports whether Resume has been called.
func (r *Routine) Begun() bool { return r.next != nil }

// Wait returns control to the scan until the next Resume. Only the work itself may call it.
func (r *Routine) Wait() {
	if !r.yield(struct{}{}) {
		r.Exit()
	}
}

// Exit ends the work from within. It does not return.
func (*Routine) Exit() { panic(unwind{}) }

// Stop ends the work from outside. It may be called again.
func (r *Routine) Stop() {
	if r.stop != nil {
		r.stop()
	}
}

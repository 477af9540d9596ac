// Package outlook says where a running test is heading. It never changes a result.
package outlook

//go:build ignore

// Command members lists the exported fields and methods of a package's types, from the export data in a file. apidiff
// does not look inside a type that has become an alias of one in another package, so .ci/compatible compares these.
package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"log"
	"os"
)

func main() {
	open := func(string) (io.ReadCloser, error) { return os.Open(os.Args[2]) }
	pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range pkg.Scope().Names() {
		if t, isType := pkg.Scope().Lookup(name).(*types.TypeName); isType && t.Exported() {
			list(name, types.Unalias(t.Type()))
		}
	}
}

func list(name string, t types.Type) {
	fmt.Println(name, "comparable:", types.Comparable(t))
	if s, isStruct := t.Underlying().(*types.Struct); isStruct {
		for i := range s.NumFields() {
			if f := s.Field(i); f.Exported() {
				fmt.Println(name, f.Name(), text(f.Type()))
			}
		}
	} else {
		fmt.Println(name, text(t.Underlying()))
	}
	for m := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if m.Obj().Exported() {
			fmt.Println(name, m.Obj().Name(), text(m.Type()))
		}
	}
}

// text leaves out the names of packages and of parameters.
func text(t types.Type) string {
	f, isFunc := t.(*types.Signature)
	if !isFunc {
		return types.TypeString(t, func(*types.Package) string { return "" })
	}
	all := "func"
	for _, list := range []*types.Tuple{f.Params(), f.Results()} {
		all += "("
		for v := range list.Variables() {
			all += text(v.Type()) + ","
		}
		all += ")"
	}
	return all
}

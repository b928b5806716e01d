// Command goapi prints a line for each exported name of the packages that it is
// given, with its type. It follows aliases, so moving a type changes nothing.
package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"log"
	"os"
	"os/exec"
	"regexp"
	"strings"
)

func main() {
	// Each package comes after those that it imports, with the file that holds its compiled declarations.
	list := []string{"list", "-export", "-deps", "-f", "{{.ImportPath}} {{.DepOnly}} {{.Export}}"}
	listed, err := exec.Command("go", append(list, os.Args[1:]...)...).Output()
	if err != nil {
		log.Fatal(err)
	}
	exports := map[string]string{}
	openExports := func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) }
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", openExports)
	for line := range strings.Lines(string(listed)) {
		fields := strings.SplitN(strings.TrimSuffix(line, "\n"), " ", 3)
		path, isDependency := fields[0], fields[1] == "true"
		exports[path] = fields[2]
		if isDependency || strings.Contains(path, "/internal/") {
			continue
		}
		found, err := compiled.Import(path)
		if err != nil {
			log.Fatal(err)
		}
		for _, name := range found.Scope().Names() {
			if token.IsExported(name) {
				describe(found.Name()+"."+name, found.Scope().Lookup(name))
			}
		}
	}
}

func describe(name string, object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		if object.Name() == "Version" {
			fmt.Println(name)
		} else {
			fmt.Println(name, spell(object.Type()), "=", object.Val().ExactString())
		}
	case *types.TypeName:
		describeType(name, object.Type())
	default:
		fmt.Println(name, spell(object.Type()))
	}
}

func describeType(name string, t types.Type) {
	methods := types.NewMethodSet(types.NewPointer(t))
	switch inside := t.Underlying().(type) {
	case *types.Struct:
		fmt.Println(name, "struct")
		for i := range inside.NumFields() {
			if field := inside.Field(i); field.Exported() {
				fmt.Println(name, "field", i, field.Name(), spell(field.Type()), inside.Tag(i))
			}
		}
	case *types.Interface:
		// One more method would break those who implement it.
		fmt.Println(name, "interface of", inside.NumMethods())
		methods = types.NewMethodSet(t)
	default:
		fmt.Println(name, spell(inside))
	}
	for method := range methods.Methods() {
		if method.Obj().Exported() {
			fmt.Println(name, "method", method.Obj().Name(), spell(method.Type()))
		}
	}
}

// parameterName matches what callers do not depend on.
var parameterName = regexp.MustCompile(`([(] ?|, )#?\w+ `)

func spell(t types.Type) string {
	return parameterName.ReplaceAllString(types.TypeString(t, func(*types.Package) string { return "" }), "$1")
}

package configs

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Values is what a file states, by the path of each setting, such as "control.gain". The audit trail compares them.
type Values map[string]string

// Hidden stands for a value that must not be shown. It changes when the value does.
func Hidden(value string) string { return fmt.Sprintf("(hidden, %.4x)", sha256.Sum256([]byte(value))) }

// valuesOf describes a file that cannot be read as YAML by its hash.
func valuesOf(text []byte) Values {
	d, err := parse("", text)
	if err != nil {
		return Values{"text that is not YAML": Hidden(string(text))}
	}
	v := Values{}
	v.add("", d.root, new(int))
	return v
}

// add counts the nodes that it visits, since aliases can make a small file vast.
func (v Values) add(path string, n *yaml.Node, visited *int) {
	const mostNodes, longest = 5000, 200
	*visited++
	prefix := strings.TrimPrefix(path+".", ".")
	switch {
	case *visited > mostNodes:
	case n.Kind == yaml.AliasNode:
		v.add(path, n.Alias, visited)
	case n.Kind == yaml.MappingNode:
		for i := 0; i+1 < len(n.Content); i += 2 {
			v.add(prefix+n.Content[i].Value, n.Content[i+1], visited)
		}
	case n.Kind == yaml.SequenceNode:
		for i, each := range n.Content {
			v.add(fmt.Sprint(prefix, i), each, visited)
		}
	case strings.HasPrefix(path, "notify."), len(n.Value) > longest: // a password, or an address with a token in it
		v[path] = Hidden(n.Value)
	default:
		v[path] = n.Value
	}
}

// Values has the settings of the cell's file, and of the lab's own profiles.
func (c *Cell) Values() Values {
	all := Values{}
	for file, text := range c.Sources {
		if file == filepath.Base(c.File) {
			maps.Copy(all, valuesOf(text))
			continue
		}
		for path, value := range valuesOf(text) {
			all[file+": "+path] = value
		}
	}
	return all
}

// LabFiles reads a data folder's lab.yaml and its procedures, by their paths within it.
func LabFiles(data string) map[string]Values {
	files := []string{"lab.yaml"}
	entries, _ := os.ReadDir(filepath.Join(data, "procedures")) // there may be none
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".yaml" {
			files = append(files, "procedures/"+entry.Name())
		}
	}
	all := map[string]Values{}
	for _, file := range files {
		if text, err := readFile(filepath.Join(data, file)); err == nil {
			all[file] = valuesOf(text)
		}
	}
	return all
}

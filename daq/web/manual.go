package web

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"unicode"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	tables "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/text"

	"sheddaq/docs"
)

const manualFrame = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="../style.css">
</head>
<body>
<header><nav aria-label="Main"><strong>shed</strong> <a href="../">Cells</a> <a href="./">Manual</a> <a href="glossary.md">Glossary</a></nav></header>
<main class="manual">
%s</main>
</body>
</html>
`

// focusable lets the keyboard reach the elements that scroll sideways.
var focusable = strings.NewReplacer("<pre>", `<pre tabindex="0">`, "<table>", `<table tabindex="0">`)

// serveManual keeps each page's file name, so that the links between them work as they are written.
func serveManual(w http.ResponseWriter, r *request) error {
	name := cmp.Or(r.PathValue("page"), "README.md")
	source, err := fs.ReadFile(docs.Files, name)
	if err != nil {
		return &statusError{http.StatusNotFound, "the manual has no such page"}
	}
	if path.Ext(name) != ".md" {
		http.ServeFileFS(w, r.Request, docs.Files, name)
		return nil
	}
	markdown, body := goldmark.New(goldmark.WithExtensions(extension.Table)), &bytes.Buffer{}
	page := markdown.Parser().Parse(text.NewReader(source))
	addAnchors(page, source)
	if err := markdown.Renderer().Render(body, source, page); err != nil {
		return err
	}
	title, _, _ := strings.Cut(strings.TrimPrefix(string(source), "# "), "\n")
	w.Header().Set("Content-Type", mediaTypes["html"])
	fmt.Fprintf(w, manualFrame, html.EscapeString(title), focusable.Replace(body.String()))
	return nil
}

// addAnchors gives each heading the anchor that GitHub would. A table row whose first cell has an id in backquotes gets
// "row-" and that id, without trailing capitals: `sensor_ROLE` gives row-sensor_.
func addAnchors(page ast.Node, source []byte) {
	_ = ast.Walk(page, func(n ast.Node, entering bool) (ast.WalkStatus, error) { // nothing here fails
		if heading, is := n.(*ast.Heading); is && entering {
			n.SetAttributeString("id", []byte(anchor(string(heading.Lines().Value(source)))))
		} else if n.Kind() == tables.KindTableRow && entering {
			if parts := strings.Split(string(n.FirstChild().Lines().Value(source)), "`"); len(parts) == 3 {
				n.SetAttributeString("id", []byte("row-"+strings.TrimRightFunc(parts[1], unicode.IsUpper)))
			}
		}
		return ast.WalkContinue, nil
	})
}

func anchor(heading string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case unicode.IsLetter(r) || unicode.IsDigit(r) || r == '-' || r == '_':
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

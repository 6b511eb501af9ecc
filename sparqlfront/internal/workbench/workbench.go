// Package workbench is the page at the root of the endpoint: an editor for
// queries, their answers and proofs, a browser of the data, and its upkeep.
//
// The files in page/ are served as they are written. They use only the routes
// that any client may use; docs/workbench.md says which module does what.
package workbench

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"net/http"
	"path"
	"strings"
	"time"

	"github.com/zeebo/xxh3"
)

//go:embed page
var files embed.FS

// Handler serves the page at "/" and its files beside it.
func Handler() http.Handler {
	// The system's table of types is not asked: where it calls a script plain
	// text, as some Windows machines do, a browser refuses to run it.
	types := map[string]string{
		".html": "text/html; charset=utf-8",
		".css":  "text/css; charset=utf-8",
		".js":   "text/javascript; charset=utf-8",
		".svg":  "image/svg+xml",
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		name := cmp.Or(strings.TrimPrefix(r.URL.Path, "/"), "index.html")
		content, err := files.ReadFile("page/" + name)
		if err != nil {
			http.Error(w, "there is no such route; queries and updates go to /sparql", http.StatusNotFound)
			return
		}
		// Each use is revalidated, so that modules of two versions never meet.
		w.Header().Set("Cache-Control", "no-cache")
		w.Header().Set("ETag", fmt.Sprintf(`W/"%x"`, xxh3.Hash(content)))
		w.Header().Set("Content-Type", types[path.Ext(name)])
		http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	})
}

package archive

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/url"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/ergocert/ergocert/certificates/internal/bag"
)

const (
	crateName    = "ro-crate-metadata.json"
	crateProfile = "https://w3id.org/ro/crate/1.1"
	softwareURL  = "https://github.com/ergocert/ergocert"
)

// entity is a node of the crate's JSON-LD graph.
type entity map[string]any

func ref(id string) entity { return entity{"@id": id} }

var crateFolders = []struct{ id, name string }{
	{"run/", "The problem, its certificates and their witnesses"},
	{"report/", "The report, made from the verified claims"},
	{"docs/", "The specification of the files, and the proofs of the bounds"},
	{"verifier/", "The verifier's source, in Go"},
}

var mediaTypes = map[string]string{
	".arrow": "application/vnd.apache.arrow.file", ".csv": "text/csv", ".html": "text/html", ".json": "application/json",
	".md": "text/markdown", ".pdf": "application/pdf", ".svg": "image/svg+xml", ".tex": "application/x-tex",
	".toml": "application/toml",
}

// crate returns the RO-Crate 1.1 metadata of the payload.
func crate(about description, payload []member) ([]byte, error) {
	root := entity{
		"@id": "./", "@type": "Dataset", "name": about.Title, "datePublished": about.Date.Format(time.DateOnly),
		"description": cmp.Or(about.Description, "A computer-assisted proof about the invariant measure of a map, with its verifier."),
	}
	graph := []entity{{"@id": crateName, "@type": "CreativeWork", "conformsTo": ref(crateProfile), "about": ref("./")}, root}

	parts := map[string][]entity{} // of each top folder, and of the root under ""
	var files []entity
	for _, m := range payload {
		id := strings.TrimPrefix(m.path, bag.Payload+"/")
		folder := id[:strings.IndexByte(id, '/')+1]
		parts[folder] = append(parts[folder], ref(id))
		files = append(files, entity{
			"@id": id, "@type": "File", "name": path.Base(id), "contentSize": strconv.Itoa(m.size),
			"encodingFormat": cmp.Or(mediaTypes[path.Ext(id)], "text/plain"),
		})
	}
	for _, folder := range crateFolders {
		if len(parts[folder.id]) > 0 {
			parts[""] = append(parts[""], ref(folder.id))
			graph = append(graph, entity{"@id": folder.id, "@type": "Dataset", "name": folder.name, "hasPart": parts[folder.id]})
		}
	}
	root["hasPart"] = parts[""]
	graph = append(append(graph, credit(about, root)...), files...)

	text, err := json.MarshalIndent(entity{"@context": crateProfile + "/context", "@graph": graph}, "", "  ")
	return append(text, '\n'), err
}

// credit returns the entities of the licence, the authors and the tool, and links them from the root.
func credit(about description, root entity) []entity {
	licence := "#licence"
	if address, err := url.Parse(about.Licence); err == nil && address.Scheme == "https" && address.String() == about.Licence && about.Licence != crateProfile {
		licence = about.Licence
	}
	root["license"], root["mentions"] = ref(licence), ref("#packing")
	entities := []entity{
		{"@id": licence, "@type": "CreativeWork", "name": cmp.Or(about.Licence, "No licence stated"),
			"description": "The terms for the run and the report. The verifier has its own, in verifier/LICENSE."},
		{"@id": "#packing", "@type": "CreateAction", "name": "Packing of the run", "instrument": ref("#ergocert"), "result": ref("./")},
		{"@id": "#ergocert", "@type": "SoftwareApplication", "name": "ergocert", "url": softwareURL,
			"version": about.Version, "runtimePlatform": about.GoVersion},
	}
	var authors []entity
	for i, name := range about.Authors {
		id := fmt.Sprintf("#author-%d", i+1)
		authors, entities = append(authors, ref(id)), append(entities, entity{"@id": id, "@type": "Person", "name": name})
	}
	if len(authors) > 0 {
		root["author"] = authors
	}
	return entities
}

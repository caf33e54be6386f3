package formats

import (
	"slices"
	"strings"

	"quadrat/internal/base/nameparts"
)

var (
	tableEndings = []string{".prj", ".cpg"}
	// companionEndings are those of the files that describe a file, by its extension.
	companionEndings = map[string][]string{
		".shp": {".dbf", ".shx", ".prj", ".cpg", namesPart}, ".dbf": {".cpg", namesPart}, ".asc": {".prj"},
		".csv": tableEndings, ".tsv": tableEndings, ".txt": tableEndings, ".xlsx": {".prj"},
	}
)

func endingsBeside(name string) []string {
	if isTIFF(name) {
		return sidecarsOf(name).all()
	}
	return companionEndings[extension(name)]
}

// Companions picks, from the names in a file's folder, those that must be read with it: a shapefile's
// other parts, a raster's sidecars, or the .prj and .cpg of a table. Bundle makes one file of them.
func Companions(name string, folder []string) (companions []string) {
	find := func(ending string) int {
		if at := slices.Index(folder, nameparts.Stem(name)+ending); at >= 0 {
			return at
		}
		return slices.IndexFunc(folder, func(other string) bool { return strings.EqualFold(other, nameparts.Stem(name)+ending) })
	}
	// Where a map and a table have one name, the .prj is the map's.
	maps := contentTiers[0]
	if own := extension(name); own != ".dbf" && !slices.Contains(maps, own) &&
		slices.ContainsFunc(maps, func(ending string) bool { return endingsBeside(ending) != nil && find(ending) >= 0 }) {
		return nil
	}
	for _, ending := range endingsBeside(name) {
		if at := find(ending); at >= 0 && !slices.Contains(companions, folder[at]) {
			companions = append(companions, folder[at])
		}
	}
	return companions
}

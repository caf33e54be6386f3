package workbench

import (
	"cmp"
	"slices"
	"strings"

	g "maragu.dev/gomponents"
	h "maragu.dev/gomponents/html"

	"quadrat/components/maps"
	"quadrat/components/ui"
	"quadrat/compute/problem"
	"quadrat/compute/raster"
	"quadrat/engine/project"
	"quadrat/formats"
	"quadrat/formats/mbtiles"
)

// The preferences that say which background is chosen, and what the user's own file is called.
const backgroundKey, backgroundFileKey = "background", "background file"

// The choices of background that are not a tileServer's name. The built-in one alone is "".
const typedServer, ownFile = "address", "file"

// tileServer is a public background. Nothing is asked of it until the user chooses it.
type tileServer struct {
	name, label, address, credit string
	deepest                      int
}

const nationalMap = "https://basemap.nationalmap.gov/arcgis/rest/services/"

var tileServers = []tileServer{
	{"usgs-topo", "USGS topography (online, USA)", nationalMap + "USGSTopo/MapServer/tile/{z}/{y}/{x}", "USGS The National Map", 16},
	{"usgs-imagery", "USGS imagery (online, USA)", nationalMap + "USGSImageryOnly/MapServer/tile/{z}/{y}/{x}", "USDA, USGS The National Map", 16},
	{"osm", "OpenStreetMap (online)", "https://tile.openstreetmap.org/{z}/{x}/{y}.png", "© OpenStreetMap contributors", 19},
}

// fileKeeper is a Store that can also keep one file for the browser, outside any project.
type fileKeeper interface {
	KeepFile(key string, data []byte) error
	KeptFile(key string) []byte
}

// diskHost is a Host that knows whether the page was opened from a disk, as the single file is.
type diskHost interface{ FromDisk() bool }

// servers are those that may be used. OpenStreetMap's policy asks for a Referer, and a page that is
// opened from a disk sends none.
func (l *look) servers() []tileServer {
	if host, knows := l.host.(diskHost); knows && host.FromDisk() {
		return slices.DeleteFunc(slices.Clone(tileServers), func(s tileServer) bool { return s.name == "osm" })
	}
	return tileServers
}

// online is the background that the browser fetches, or nil.
func (l *look) online() *maps.Background {
	const usualDeepest = 19
	choice := l.preferences[backgroundKey]
	for _, server := range l.servers() {
		if server.name == choice {
			return maps.WebTiles(server.address, server.credit, server.deepest)
		}
	}
	if choice != typedServer {
		return nil
	}
	_, host, _ := strings.Cut(l.tiles, "//")
	host, _, _ = strings.Cut(host, "/")
	return maps.WebTiles(l.tiles, "Tiles: "+host, usualDeepest)
}

func (l *look) background() *maps.Background {
	if l.preferences[backgroundKey] == ownFile {
		return l.own
	}
	return l.online()
}

func (l *look) backgroundControls() ui.Node {
	options := []ui.Option{{Label: "Land, water and towns (built in)"}}
	for _, server := range l.servers() {
		options = append(options, ui.Option{Value: server.name, Label: server.label})
	}
	options = append(options, ui.Option{Value: typedServer, Label: "Another tile server…"},
		ui.Option{Value: ownFile, Label: cmp.Or(l.preferences[backgroundFileKey], "My own GeoTIFF or MBTiles…")})
	var more ui.Node
	choice := l.preferences[backgroundKey]
	if !slices.ContainsFunc(options, func(o ui.Option) bool { return o.Value == choice }) {
		choice = ""
	}
	switch choice {
	case "":
		more = ui.Hint("An online background tells its server which area you look at.")
	case ownFile:
		l.reopenBackground()
		more = g.Group{ui.Row(ui.FileButton("Choose a file…", l.takeBackground, h.Data("upload", "background")),
			g.If(l.own != nil, ui.Button("Remove", l.dropBackground, ui.Quiet()))),
			ui.Hint("A GeoTIFF or raster MBTiles file. It stays in this browser for use offline, and is in no project file.")}
	case typedServer:
		more = g.Group{ui.Labelled("Tile address", ui.TextBox(l.tiles, func(address string) {
			l.tiles = strings.TrimSpace(address)
			l.store.Remember(tilesKey, l.tiles)
		}, h.Placeholder("https://…/{z}/{x}/{y}.png"))),
			g.If(l.tiles != "" && !maps.ValidTiles(l.tiles),
				ui.Alert("The address must start with https:// or http://, and have {z}, {x} and {y} in it."))}
	default:
		more = ui.Hint("Its server learns which area you look at. Your files are not sent.")
	}
	return g.Group{ui.Labelled("Background",
		ui.Select(choice, options, func(choice string) { l.prefer(backgroundKey, choice) })), more}
}

// takeBackground reads a file, and only then puts it in place of the last.
func (l *look) takeBackground(files []ui.File) {
	if len(files) == 0 {
		return
	}
	defer l.while("Reading " + files[0].Name)()
	file, data, err := bundled(files, l.host.Pause)
	name := file.Name
	if err == nil {
		err = l.readBackground(name, data)
	}
	if err != nil {
		l.fail(err)
		return
	}
	l.ownSought = true
	l.notice = nil
	l.prefer(backgroundKey, ownFile)
	l.prefer(backgroundFileKey, name)
	if keeper, keeps := l.store.(fileKeeper); !keeps || keeper.KeepFile(backgroundFileKey, data) != nil {
		l.tell("The browser has no room to keep " + name + ", so you will have to choose it again on your next visit.")
	}
}

func (l *look) dropBackground() {
	l.own = nil
	l.prefer(backgroundFileKey, "")
	if keeper, keeps := l.store.(fileKeeper); keeps {
		_ = keeper.KeepFile(backgroundFileKey, nil) // Without its name it is never read again.
	}
}

// reopenBackground reads the kept file when a map first needs it, so that starting does not wait.
func (l *look) reopenBackground() {
	name := l.preferences[backgroundFileKey]
	keeper, keeps := l.store.(fileKeeper)
	if l.ownSought || name == "" || !keeps {
		return
	}
	l.ownSought = true
	l.host.Go(func() {
		if l.readBackground(name, keeper.KeptFile(backgroundFileKey)) != nil {
			l.prefer(backgroundFileKey, "")
			l.tell("The browser no longer has the background " + name + ". Choose it again under Layers.")
		}
	})
}

// readBackground makes a file the user's own background, unless it returns an error.
func (l *look) readBackground(name string, data []byte) error {
	id := project.Checksum(data, l.host.Pause)
	if mbtiles.Is(data) {
		set, err := mbtiles.Read(data)
		if err != nil {
			return problem.From(err).In(name)
		}
		l.own = maps.StoredTiles(id, set)
		l.ownGrid = raster.Grid{}
		return nil
	}
	reading, err := formats.Read(name, data, formats.Options{})
	switch {
	case err != nil && isPicture(name) && !strings.Contains(strings.ToLower(name), ".tif"):
		return problem.New("this picture does not say where it lies, so it cannot be put on the map").In(name).
			Fix("Export it from your GIS as a GeoTIFF with its coordinate system.")
	case err != nil:
		return err
	case reading.Frame.Raster == nil:
		return problem.New("this is not a picture").In(name).
			Fix("Choose a GeoTIFF or MBTiles file, or use “Add a layer” for points, lines and polygons.")
	case reading.Frame.Raster.CRS == "":
		return problem.New("it names no coordinate system, so it cannot be put on the map").In(name).
			Fix("Export it as a GeoTIFF with its coordinate system.")
	}
	background, err := maps.Imagery(id, reading.Frame.Raster, l.host.Go, l.host.Pause)
	if err == nil {
		l.own = background
		l.ownGrid = reading.Frame.Raster.Grid
	}
	return err
}

package geotiff

import (
	"cmp"
	"encoding/xml"
	"io"
	"strings"

	"quadrat/formats/intake"
	"quadrat/formats/internal/xmlscan"
)

// metadata is GDAL's XML within the TIFF.
type metadata struct {
	XMLName xml.Name `xml:"GDALMetadata"`
	Items   []item   `xml:"Item"`
}

type item struct {
	Name   string          `xml:"name,attr"`
	Sample int             `xml:"sample,attr"`
	Role   string          `xml:"role,attr,omitempty"`
	Text   string          `xml:",chardata"`
	Table  *attributeTable `xml:"GDALRasterAttributeTable"`
}

// codesItem marks a band whose values only stand for their classes' names.
const codesItem = "VALUES_ARE_CODES"

// auxiliary is GDAL's .aux.xml file, which overrides the TIFF beside it.
type auxiliary struct {
	System string `xml:"SRS"`
	// ArcGIS 9 gives the system at the top, and later releases among the metadata.
	Esri9System string `xml:"GeodataXform>SpatialReference>WKT"`
	EsriSystem  string `xml:"Metadata>GeodataXform>SpatialReference>WKT"`
	Transform   string `xml:"GeoTransform"`
	Items       []struct {
		Key  string `xml:"key,attr"`
		Text string `xml:",chardata"`
	} `xml:"Metadata>MDI"`
	Bands []auxiliaryBand `xml:"PAMRasterBand"`
}

type auxiliaryBand struct {
	Number     int             `xml:"band,attr"`
	NoData     string          `xml:"NoDataValue"`
	Scale      string          `xml:"Scale"`
	Offset     string          `xml:"Offset"`
	Colour     string          `xml:"ColorInterp"`
	Categories []string        `xml:"CategoryNames>Category"`
	Table      *attributeTable `xml:"GDALRasterAttributeTable"`
	Palette    []struct {
		Red   int `xml:"c1,attr"`
		Green int `xml:"c2,attr"`
		Blue  int `xml:"c3,attr"`
	} `xml:"ColorTable>Entry"`
}

// notes are all that is said of a TIFF in XML, within it and beside it.
type notes struct {
	own metadata
	aux auxiliary
}

func readNotes(d directory, aux []byte, job *intake.Job) (n notes, err error) {
	err = cmp.Or(unmarshal(aux, &n.aux, ".aux.xml file", job),
		unmarshal([]byte(d.text(tagMetadata)), &n.own, "metadata", &intake.Job{Options: job.Options}))
	return n, err
}

// unmarshal reads XML in any encoding. What is not XML cannot be passed over, since it may scale the cells.
func unmarshal[T metadata | auxiliary](data []byte, into *T, what string, job *intake.Job) error {
	if len(data) == 0 {
		return nil
	}
	text, err := xmlscan.Text(data, job)
	if err != nil {
		return err
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	if decoder.Decode(into) != nil {
		return intake.Damaged("the raster's %s is not XML", what)
	}
	return nil
}

// item is the text of the item with that name, or "".
func (n *notes) item(name string) (text string) {
	for _, item := range n.own.Items {
		if strings.EqualFold(item.Name, name) {
			text = item.Text
		}
	}
	for _, item := range n.aux.Items {
		if strings.EqualFold(item.Key, name) {
			text = item.Text
		}
	}
	return text
}

// role is the text of a band's item with that role, or "". Only a role has a fixed meaning: anyone
// may name an item "scale".
func (n *notes) role(band int, role string) (text string) {
	for _, item := range n.own.Items {
		if item.Sample == band && (item.Role == role || item.Name == role && role == codesItem) {
			text = item.Text
		}
	}
	return strings.TrimSpace(text)
}

// beside is what the .aux.xml file says of a band.
func (n *notes) beside(band int) auxiliaryBand {
	for _, own := range n.aux.Bands {
		if own.Number == band+1 {
			return own
		}
	}
	return auxiliaryBand{}
}

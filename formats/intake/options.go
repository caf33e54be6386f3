// Package intake holds what the readers of all formats share: their options, the account of what
// they understood, and the limits on a file.
package intake

// Options settle what a file leaves open. The zero value of each field asks the reader to guess.
type Options struct {
	X              string   `flag:"x" label:"X or longitude" help:"The column with eastings or longitudes." column:"any"`
	Y              string   `flag:"y" label:"Y or latitude" help:"The column with northings or latitudes." column:"any"`
	WKT            string   `flag:"wkt" label:"Shape column" help:"The column with shapes as well-known text, such as POINT (1 2)." column:"any"`
	CRS            string   `flag:"crs" label:"Coordinate system" help:"The system that the file's coordinates are in, as an EPSG code, WKT or a PROJ string. Write metres for a local grid in metres, or none for other plane coordinates."`
	SwapXY         bool     `flag:"swap-xy" label:"Swap x and y" help:"Exchange the two coordinates, for a file that has latitude where longitude belongs."`
	Layer          string   `flag:"layer" label:"Layer" help:"The layer to read from a file that has several."`
	Sheet          string   `flag:"sheet" label:"Sheet" help:"The sheet to read from a workbook, by name or number."`
	Shapes         string   `flag:"shapes" label:"Shapes to keep" enum:"points=Points,lines=Lines,polygons=Polygons" help:"The kind of shape to keep from a file that mixes them."`
	Encoding       string   `flag:"encoding" label:"Text encoding" help:"The encoding of the file's text, such as utf-8, utf-16le or windows-1252."`
	Delimiter      string   `flag:"delimiter" label:"Column separator" enum:"comma=Comma,semicolon=Semicolon,tab=Tab,pipe=Vertical bar,space=Space" help:"The character between columns."`
	Decimal        string   `flag:"decimal" label:"Decimal mark" enum:"point=Decimal point,comma=Decimal comma" help:"The mark between a number's whole part and its fraction."`
	HeaderRow      int      `flag:"header-row" label:"Header row" help:"The row that names the columns, or -1 if none does."`
	DateOrder      string   `flag:"date-order" label:"Date order" enum:"day-first=Day first,month-first=Month first" help:"How to read a date such as 01/02/2024."`
	NA             []string `flag:"na" label:"Also means missing" help:"Values to read as empty cells, such as -9999 or ND."`
	AsText         []string `flag:"as-text" label:"Keep as text" help:"Columns to keep exactly as they are written." column:"any"`
	AsNumber       []string `flag:"as-number" label:"Read as numbers" help:"Columns to read as numbers although the file stores them as text." column:"any"`
	Nondetects     string   `flag:"nondetects" label:"Values such as <0.05" enum:"km=Keep them as non-detects,half=Use half the limit,limit=Use the limit,zero=Use zero,missing=Leave them out" help:"Estimates and maps allow for non-detects that are kept, the former by the Kaplan–Meier method. Other analyses need a number in their place."`
	MergeSpellings bool     `flag:"merge-spellings" label:"Merge spellings" help:"Treat categories that differ only in letter case or spacing as one."`
	Correct        []string `flag:"correct" label:"Corrections" hidden:"true" help:"Cells to read differently, as siteID=Site-07|tp|412|41.2|the reason. The same value twice confirms it as right."`
}

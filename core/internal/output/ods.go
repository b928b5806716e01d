package output

import (
	"archive/zip"
	"errors"
	"io"
	"os"
	"regexp"
)

// formulaCell matches what GDAL writes for text that starts with "of:=", and captures that text, escaped for XML.
var formulaCell = regexp.MustCompile(`<table:table-cell table:formula="([^"]*)"\s*/>`)

const textCell = `<table:table-cell office:value-type="string"><text:p>${1}</text:p></table:table-cell>`

// formulasToText turns the formulas of an ODS file back into the text that GDAL made them of.
// GDAL has no option for that. scratch is a free path on the same disk.
func formulasToText(path, scratch string) error {
	changed, err := copyWithoutFormulas(path, scratch)
	if err != nil || !changed {
		return err
	}
	return os.Rename(scratch, path)
}

func copyWithoutFormulas(from, to string) (changed bool, err error) {
	const cellsMember = "content.xml"
	source, err := zip.OpenReader(from)
	if err != nil {
		return false, err
	}
	defer source.Close()
	member, err := source.Open(cellsMember)
	if err != nil {
		return false, err
	}
	defer member.Close()
	cells, err := io.ReadAll(member)
	if err != nil || !formulaCell.Match(cells) {
		return false, err
	}
	file, err := os.Create(to)
	if err != nil {
		return false, err
	}
	err = replaceMember(file, source.File, cellsMember, formulaCell.ReplaceAll(cells, []byte(textCell)))
	return true, errors.Join(err, file.Close())
}

// replaceMember writes a zip of the same members in the same order, of which one has new content.
func replaceMember(to io.Writer, members []*zip.File, name string, content []byte) error {
	archive := zip.NewWriter(to)
	for _, member := range members {
		if member.Name != name {
			if err := archive.Copy(member); err != nil {
				return err
			}
			continue
		}
		writer, err := archive.Create(name)
		if err != nil {
			return err
		}
		if _, err := writer.Write(content); err != nil {
			return err
		}
	}
	return archive.Close()
}

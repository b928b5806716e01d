package core

import "errors"

// A FilePlan is a [Plan] that owns the file that it reads.
type FilePlan struct {
	*Plan
	source *FileSource
	inputs []string
}

// OpenPlan plans a raster from a file, and reads no cells.
func OpenPlan(host Host, name string, o Options) (*FilePlan, error) {
	return openPlan(host, name, o, Driver{Name: "GTiff"})
}

func openPlan(host Host, name string, o Options, format Driver) (_ *FilePlan, err error) {
	defer Recover(&err)
	if err := o.checkTarget(); err != nil {
		return nil, err
	}
	source, err := OpenSource(host, name, o)
	if err != nil {
		return nil, err
	}
	p := &FilePlan{source: source, inputs: source.files}
	if o.likePath != "" {
		err = p.takeGrid(host, &o)
	}
	if err == nil {
		o, err = format.suit(source.info, o)
	}
	if err == nil {
		p.Plan, err = NewPlan(source, o, host)
	}
	if err != nil {
		return nil, errors.Join(err, source.Close())
	}
	if source.info.GeoTransform == [6]float64{} {
		p.messages.warn("%s is not georeferenced, so coordinates count its columns and rows", name)
	}
	return p, nil
}

func (p *FilePlan) takeGrid(host Host, o *Options) error {
	dataset, d, err := openDataset(host, o.likePath)
	if err != nil {
		return err
	}
	if len(d.Bands) == 0 {
		_, err = chooseBand(o.likePath, d, 0)
	}
	o.SetGrid(d.Grid)
	p.inputs = append(append(p.inputs, o.likePath), d.Files...)
	return errors.Join(err, dataset.Close())
}

// Close closes the file. No other call may be under way.
func (p *FilePlan) Close() error {
	p.Plan.Close()
	return p.source.Close()
}

// cacheBytes is the block cache with which no block is decoded over and over,
// and none of the output is written before it is full.
func (p *FilePlan) cacheBytes() int64 {
	const least, mostForTiles, mostForStrips = 24 << 20, 96 << 20, 1 << 30
	info := p.source.info
	width, height := p.tileSize()
	_, halo := p.model.halo()
	rows := float64(height)*p.stepY + float64(4*halo+2*info.BlockHeight)
	if p.transform != nil {
		rows *= 2 // a row of tiles crosses the source's rows at a slant
	}
	bytes := least + 1.25*float64(info.Width)*min(rows, float64(info.Height))*float64(info.Type.Size())
	// A tile that drops out of the cache is decoded again for the next row of
	// tiles, a few times in all. A strip would be for every tile along the row.
	if info.BlockWidth < info.Width {
		bytes = min(bytes, mostForTiles)
	}
	if height < blockSide || width < blockSide {
		bytes += float64(p.layout.Width) * blockSide * float64(p.layout.Type.Size())
	}
	return int64(min(bytes, mostForStrips))
}

package output

import "path/filepath"

// StageLayer is [Batch.Stage] for a vector file of one layer, which is named as the file is.
func (b *Batch) StageLayer(path string) (*Staging, error) {
	others := contentsOf(b.Host, path).besides(stemOf(filepath.Base(path)))
	s, err := b.stageOver(path, others, "choose another name")
	if err != nil {
		return nil, err
	}
	s.retireCompanions()
	return s, nil
}

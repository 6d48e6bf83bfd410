package trace

import (
	"bytes"
	"encoding/gob"
	"errors"
)

// packed holds the parts of a recording that a replay needs.
type packed struct {
	Slots int
	Names []string
	Words []uint64
}

// MarshalBinary packs the channels and their slots. Only a process of the same build can unpack them.
func (r *Recording) MarshalBinary() ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(packed{r.Slots, r.Names, r.words})
	return data.Bytes(), err
}

// UnmarshalBinary is the inverse of [Recording.MarshalBinary].
func (r *Recording) UnmarshalBinary(data []byte) error {
	var p packed
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&p); err != nil {
		return err
	}
	if p.Slots < 1 || len(p.Words) < (p.Slots+63)/64*len(p.Names) {
		return errors.New("the packed recording is incomplete")
	}
	*r = Recording{Slots: p.Slots, Names: p.Names, words: p.Words}
	r.finish()
	return nil
}

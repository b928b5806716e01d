package pcidsk

import "encoding/binary"

// A piece is the used part of one block of a layer.
type piece struct {
	segment int64 // counted from 1
	end     int64 // in the segment's contents
}

const (
	directoryHeaderBytes = 512
	// liveLayer is the type of a layer that has not been deleted.
	liveLayer = 2
)

// binaryDirectory lists the pieces of a TileDir segment. After its header come a record for each layer (type, first
// entry, count of entries and size in bytes), a description of each layer's tiles, a record for the free blocks, and
// then the entries (segment and block).
func binaryDirectory(data []byte) []piece {
	const (
		layerCountAt, blockBytesAt, byteOrderAt  = 10, 14, 509
		layerBytes, descriptionBytes, entryBytes = 18, 38, 6
	)
	if len(data) < directoryHeaderBytes {
		return nil
	}
	var order binary.ByteOrder = binary.LittleEndian
	if data[byteOrderAt] == 'B' {
		order = binary.BigEndian
	}
	layers := int64(order.Uint32(data[layerCountAt:]))
	blockBytes := int64(order.Uint32(data[blockBytesAt:]))
	entriesAt := directoryHeaderBytes + layers*(layerBytes+descriptionBytes) + layerBytes
	entries := (int64(len(data)) - entriesAt) / entryBytes

	var pieces []piece
	for i := int64(0); i < layers && entries > 0; i++ {
		layer := data[directoryHeaderBytes+i*layerBytes:]
		if order.Uint16(layer) != liveLayer {
			continue
		}
		first := int64(order.Uint32(layer[2:]))
		end := min(entries, first+int64(order.Uint32(layer[6:])))
		left := int64(order.Uint64(layer[10:]))
		for next := first; next < end && left > 0 && int64(len(pieces)) < entries; next++ {
			entry := data[entriesAt+next*entryBytes:]
			start := int64(order.Uint32(entry[2:])) * blockBytes
			pieces = append(pieces, piece{segment: int64(order.Uint16(entry)), end: start + min(left, blockBytes)})
			left -= blockBytes
		}
	}
	return pieces
}

// These are the fields of the older directory: of its header, of an entry, and of a layer.
var (
	layerCount = field{at: 10, width: 8}
	entryCount = field{at: 18, width: 8}

	entrySegment = field{at: 0, width: 4}
	entryBlock   = field{at: 4, width: 8}
	nextEntry    = field{at: 20, width: 8}

	layerType  = field{at: 0, width: 4}
	firstEntry = field{at: 4, width: 8}
	layerSize  = field{at: 12, width: 12}
)

// textDirectory lists the pieces of a SysBMDir segment. After its header come the entries, of which each names the
// next of its layer, and then the layers.
func textDirectory(data []byte) []piece {
	const blockBytes, entryBytes, layerBytes = 8192, 28, 24
	if len(data) < directoryHeaderBytes {
		return nil
	}
	layers := layerCount.of(data)
	entries := entryCount.of(data)
	layersAt := directoryHeaderBytes + entries*entryBytes
	if entries < 0 || layersAt+layers*layerBytes > int64(len(data)) {
		return nil
	}

	var pieces []piece
	for i := range layers {
		layer := data[layersAt+i*layerBytes:]
		if layerType.of(layer) != liveLayer {
			continue
		}
		next := firstEntry.of(layer)
		left := layerSize.of(layer)
		// No entry is used twice, so a longer list would be a loop.
		for next >= 0 && next < entries && left > 0 && int64(len(pieces)) < entries {
			entry := data[directoryHeaderBytes+next*entryBytes:]
			start := entryBlock.of(entry) * blockBytes
			pieces = append(pieces, piece{segment: entrySegment.of(entry), end: start + min(left, blockBytes)})
			left -= blockBytes
			next = nextEntry.of(entry)
		}
	}
	return pieces
}

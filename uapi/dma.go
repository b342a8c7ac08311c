package uapi

// The flags that a DMAHeapAllocationData may carry.
const (
	DMA_HEAP_VALID_FD_FLAGS   = 0x80003
	DMA_HEAP_VALID_HEAP_FLAGS = 0
)

// Flags of a DMABufSync.
const (
	DMA_BUF_SYNC_READ             = 0x1
	DMA_BUF_SYNC_WRITE            = 0x2
	DMA_BUF_SYNC_RW               = 0x3
	DMA_BUF_SYNC_START            = 0
	DMA_BUF_SYNC_END              = 0x4
	DMA_BUF_SYNC_VALID_FLAGS_MASK = 0x7
)

// The size of a dma-buf's name, with its NUL.
const (
	DMA_BUF_NAME_LEN = 32
)

// DMAHeapAllocationData is struct dma_heap_allocation_data.
type DMAHeapAllocationData struct {
	Len       uint64
	FD        uint32
	FDFlags   uint32
	HeapFlags uint64
}

// DMABufSync is struct dma_buf_sync.
type DMABufSync struct {
	Flags uint64
}

package uapi

// Requests of videodev2.h. Sub-device nodes take the control and event ones
// too.
const (
	VIDIOC_QUERYCAP            Request = 0x80685600
	VIDIOC_ENUM_FMT            Request = 0xc0405602
	VIDIOC_G_FMT               Request = 0xc0d05604
	VIDIOC_S_FMT               Request = 0xc0d05605
	VIDIOC_REQBUFS             Request = 0xc0145608
	VIDIOC_QUERYBUF            Request = 0xc0585609
	VIDIOC_G_FBUF              Request = 0x8030560a
	VIDIOC_S_FBUF              Request = 0x4030560b
	VIDIOC_OVERLAY             Request = 0x4004560e
	VIDIOC_QBUF                Request = 0xc058560f
	VIDIOC_EXPBUF              Request = 0xc0405610
	VIDIOC_DQBUF               Request = 0xc0585611
	VIDIOC_STREAMON            Request = 0x40045612
	VIDIOC_STREAMOFF           Request = 0x40045613
	VIDIOC_G_PARM              Request = 0xc0cc5615
	VIDIOC_S_PARM              Request = 0xc0cc5616
	VIDIOC_G_STD               Request = 0x80085617
	VIDIOC_S_STD               Request = 0x40085618
	VIDIOC_ENUMSTD             Request = 0xc0485619
	VIDIOC_ENUMINPUT           Request = 0xc050561a
	VIDIOC_G_CTRL              Request = 0xc008561b
	VIDIOC_S_CTRL              Request = 0xc008561c
	VIDIOC_G_TUNER             Request = 0xc054561d
	VIDIOC_S_TUNER             Request = 0x4054561e
	VIDIOC_G_AUDIO             Request = 0x80345621
	VIDIOC_S_AUDIO             Request = 0x40345622
	VIDIOC_QUERYCTRL           Request = 0xc0445624
	VIDIOC_QUERYMENU           Request = 0xc02c5625
	VIDIOC_G_INPUT             Request = 0x80045626
	VIDIOC_S_INPUT             Request = 0xc0045627
	VIDIOC_G_EDID              Request = 0xc0285628
	VIDIOC_S_EDID              Request = 0xc0285629
	VIDIOC_G_OUTPUT            Request = 0x8004562e
	VIDIOC_S_OUTPUT            Request = 0xc004562f
	VIDIOC_ENUMOUTPUT          Request = 0xc0485630
	VIDIOC_G_AUDOUT            Request = 0x80345631
	VIDIOC_S_AUDOUT            Request = 0x40345632
	VIDIOC_G_MODULATOR         Request = 0xc0445636
	VIDIOC_S_MODULATOR         Request = 0x40445637
	VIDIOC_G_FREQUENCY         Request = 0xc02c5638
	VIDIOC_S_FREQUENCY         Request = 0x402c5639
	VIDIOC_CROPCAP             Request = 0xc02c563a
	VIDIOC_G_CROP              Request = 0xc014563b
	VIDIOC_S_CROP              Request = 0x4014563c
	VIDIOC_G_JPEGCOMP          Request = 0x808c563d
	VIDIOC_S_JPEGCOMP          Request = 0x408c563e
	VIDIOC_QUERYSTD            Request = 0x8008563f
	VIDIOC_TRY_FMT             Request = 0xc0d05640
	VIDIOC_ENUMAUDIO           Request = 0xc0345641
	VIDIOC_ENUMAUDOUT          Request = 0xc0345642
	VIDIOC_G_PRIORITY          Request = 0x80045643
	VIDIOC_S_PRIORITY          Request = 0x40045644
	VIDIOC_G_SLICED_VBI_CAP    Request = 0xc0745645
	VIDIOC_LOG_STATUS          Request = 0x00005646
	VIDIOC_G_EXT_CTRLS         Request = 0xc0205647
	VIDIOC_S_EXT_CTRLS         Request = 0xc0205648
	VIDIOC_TRY_EXT_CTRLS       Request = 0xc0205649
	VIDIOC_ENUM_FRAMESIZES     Request = 0xc02c564a
	VIDIOC_ENUM_FRAMEINTERVALS Request = 0xc034564b
	VIDIOC_G_ENC_INDEX         Request = 0x8818564c
	VIDIOC_ENCODER_CMD         Request = 0xc028564d
	VIDIOC_TRY_ENCODER_CMD     Request = 0xc028564e
	VIDIOC_DBG_S_REGISTER      Request = 0x4038564f
	VIDIOC_DBG_G_REGISTER      Request = 0xc0385650
	VIDIOC_S_HW_FREQ_SEEK      Request = 0x40305652
	VIDIOC_S_DV_TIMINGS        Request = 0xc0845657
	VIDIOC_G_DV_TIMINGS        Request = 0xc0845658
	VIDIOC_DQEVENT             Request = 0x80885659
	VIDIOC_SUBSCRIBE_EVENT     Request = 0x4020565a
	VIDIOC_UNSUBSCRIBE_EVENT   Request = 0x4020565b
	VIDIOC_CREATE_BUFS         Request = 0xc100565c
	VIDIOC_PREPARE_BUF         Request = 0xc058565d
	VIDIOC_G_SELECTION         Request = 0xc040565e
	VIDIOC_S_SELECTION         Request = 0xc040565f
	VIDIOC_DECODER_CMD         Request = 0xc0485660
	VIDIOC_TRY_DECODER_CMD     Request = 0xc0485661
	VIDIOC_ENUM_DV_TIMINGS     Request = 0xc0945662
	VIDIOC_QUERY_DV_TIMINGS    Request = 0x80845663
	VIDIOC_DV_TIMINGS_CAP      Request = 0xc0905664
	VIDIOC_ENUM_FREQ_BANDS     Request = 0xc0405665
	VIDIOC_DBG_G_CHIP_INFO     Request = 0xc0c85666
	VIDIOC_QUERY_EXT_CTRL      Request = 0xc0e85667
	VIDIOC_REMOVE_BUFS         Request = 0xc0405668
)

// Requests of v4l2-subdev.h. Those for standards, EDID and DV timings have the
// same numbers as their videodev2.h namesakes.
const (
	VIDIOC_SUBDEV_QUERYCAP            Request = 0x80405600
	VIDIOC_SUBDEV_G_FMT               Request = 0xc0585604
	VIDIOC_SUBDEV_S_FMT               Request = 0xc0585605
	VIDIOC_SUBDEV_G_FRAME_INTERVAL    Request = 0xc0305615
	VIDIOC_SUBDEV_S_FRAME_INTERVAL    Request = 0xc0305616
	VIDIOC_SUBDEV_ENUM_MBUS_CODE      Request = 0xc0305602
	VIDIOC_SUBDEV_ENUM_FRAME_SIZE     Request = 0xc040564a
	VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL Request = 0xc040564b
	VIDIOC_SUBDEV_G_CROP              Request = 0xc038563b
	VIDIOC_SUBDEV_S_CROP              Request = 0xc038563c
	VIDIOC_SUBDEV_G_SELECTION         Request = 0xc040563d
	VIDIOC_SUBDEV_S_SELECTION         Request = 0xc040563e
	VIDIOC_SUBDEV_G_ROUTING           Request = 0xc0405626
	VIDIOC_SUBDEV_S_ROUTING           Request = 0xc0405627
	VIDIOC_SUBDEV_G_CLIENT_CAP        Request = 0x80085665
	VIDIOC_SUBDEV_S_CLIENT_CAP        Request = 0xc0085666
	VIDIOC_SUBDEV_G_STD               Request = 0x80085617
	VIDIOC_SUBDEV_S_STD               Request = 0x40085618
	VIDIOC_SUBDEV_ENUMSTD             Request = 0xc0485619
	VIDIOC_SUBDEV_G_EDID              Request = 0xc0285628
	VIDIOC_SUBDEV_S_EDID              Request = 0xc0285629
	VIDIOC_SUBDEV_QUERYSTD            Request = 0x8008563f
	VIDIOC_SUBDEV_S_DV_TIMINGS        Request = 0xc0845657
	VIDIOC_SUBDEV_G_DV_TIMINGS        Request = 0xc0845658
	VIDIOC_SUBDEV_ENUM_DV_TIMINGS     Request = 0xc0945662
	VIDIOC_SUBDEV_QUERY_DV_TIMINGS    Request = 0x80845663
	VIDIOC_SUBDEV_DV_TIMINGS_CAP      Request = 0xc0905664
)

// Requests of media.h.
const (
	MEDIA_IOC_DEVICE_INFO    Request = 0xc1007c00
	MEDIA_IOC_ENUM_ENTITIES  Request = 0xc1007c01
	MEDIA_IOC_ENUM_LINKS     Request = 0xc0287c02
	MEDIA_IOC_SETUP_LINK     Request = 0xc0347c03
	MEDIA_IOC_G_TOPOLOGY     Request = 0xc0487c04
	MEDIA_IOC_REQUEST_ALLOC  Request = 0x80047c05
	MEDIA_REQUEST_IOC_QUEUE  Request = 0x00007c80
	MEDIA_REQUEST_IOC_REINIT Request = 0x00007c81
)

// Requests of dma-heap.h and dma-buf.h.
const (
	DMA_HEAP_IOCTL_ALLOC           Request = 0xc0184800
	DMA_BUF_IOCTL_SYNC             Request = 0x40086200
	DMA_BUF_SET_NAME               Request = 0x40086201
	DMA_BUF_SET_NAME_A             Request = 0x40046201
	DMA_BUF_SET_NAME_B             Request = 0x40086201
	DMA_BUF_IOCTL_EXPORT_SYNC_FILE Request = 0xc0086202
	DMA_BUF_IOCTL_IMPORT_SYNC_FILE Request = 0x40086203
)

// The first command number left to drivers' own requests.
const (
	BASE_VIDIOC_PRIVATE = 192
)

# vsubdevd -p imx219
sensor='imx219 1-0010'
says '3280x2464 - 3280x2464 Size Range: 1920x1080 - 1920x1080 Size Range: 1640x1232 - 1640x1232 Size Range: 640x480' \
	on "$sensor" --list-subdev-framesizes code=0x300f
says 'Left 0, Top 0, Width 3296, Height 2480' on "$sensor" --get-subdev-selection target=native_size

# VBLANK moves the longest exposure, which takes the value with it.
on "$sensor" -c vertical_blanking=5000
on "$sensor" -c exposure=6076
on "$sensor" -c vertical_blanking=100
says 'min=4 max=1176 step=1 default=1176 value=1176' on "$sensor" -l

# The nearest mode brings its crop, and resets the blanking.
configure "$sensor" 0 fmt:SRGGB8_1X8/700x500
pad "$sensor" 0 fmt:SRGGB8_1X8/640x480 'crop:(1008,760)/1280x960'
says 'min=32 max=65054 step=1 default=1283 value=1283' on "$sensor" -l
says 'horizontal_blanking: 2808' on "$sensor" -C horizontal_blanking
says 'Permission denied' on "$sensor" -c horizontal_blanking=1

# A flip changes the Bayer order of the next format that is set.
on "$sensor" -c horizontal_flip=1
pad "$sensor" 0 fmt:SRGGB8_1X8
configure "$sensor" 0 fmt:SRGGB8_1X8/640x480
pad "$sensor" 0 fmt:SGRBG8_1X8
on "$sensor" -c vertical_flip=1
configure "$sensor" 0 fmt:SRGGB8_1X8/640x480
pad "$sensor" 0 fmt:SBGGR8_1X8
says '0x3007: MEDIA_BUS_FMT_SBGGR10_1X10' on "$sensor" --list-subdev-mbus-codes 0
configure "$sensor" 0 fmt:SRGGB10_1X10/3280x2464
pad "$sensor" 0 fmt:SBGGR10_1X10/3280x2464

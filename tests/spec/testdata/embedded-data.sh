# vsubdevd -p embedded-data
configure Sensor 0/0 fmt:SRGGB8_1X8/640x480
pad Sensor 0/1 fmt:META_8/640x2

# A source returns the routes that it has switched off, and takes no others.
media-ctl -R "'Sensor' [1/0->0/0[1]]"
says '1/0 -> 0/0 [ACTIVE] 2/0 -> 0/1 [INACTIVE]' media-ctl -p -e Sensor
says 'Invalid argument' on Sensor --get-subdev-fmt pad=0,stream=1
says 'Invalid argument' media-ctl -R "'Sensor' [1/0->0/3[1]]"
media-ctl -R "'Sensor' [2/0->0/1[1]]"
says '1/0 -> 0/0 [ACTIVE] 2/0 -> 0/1 [ACTIVE]' media-ctl -p -e Sensor
pad Sensor 0/1 fmt:META_10/1920x2

# vsubdevd -p mux
# The "Multiplexed streams setup example", from a board with nothing set up.
media-ctl -r
media-ctl -R "'Bridge' [0/0->2/7[1]], 'Receiver' [0/7->2/0[1]]"
says '"Bridge":0 []' media-ctl -p -e 'Sensor A'

media-ctl -l "'Sensor A':0->'Bridge':0[1], 'Sensor B':0->'Bridge':1[1], 'Bridge':2->'Receiver':0[1]"
media-ctl -l "'Receiver':1->'DMA 0':0[1], 'Receiver':2->'DMA 1':0[1]"
media-ctl -R "'Bridge' [0/0->2/0[1], 1/0->2/1[1]]"
media-ctl -R "'Receiver' [0/0->1/0[1], 0/1->2/0[1]]"
says '0/0 -> 2/0 [ACTIVE] 1/0 -> 2/1 [ACTIVE]' media-ctl -p -e Bridge
says '0/0 -> 1/0 [ACTIVE] 0/1 -> 2/0 [ACTIVE]' media-ctl -p -e Receiver

a=fmt:SRGGB10_1X10/1920x1080 b=fmt:UYVY8_1X16/1280x720
configure 'Sensor A' 0 $a
configure 'Sensor B' 0 $b
configure Bridge 0/0 $a
configure Bridge 1/0 $b
pad Bridge 2/0 $a
pad Bridge 2/1 $b
pad Receiver 0/1 /640x480
configure Receiver 0/0 $a
configure Receiver 0/1 $b
pad Receiver 1/0 $a
pad Receiver 2/0 $b

# A refused table changes nothing; a new one resets the formats.
says 'Invalid argument' media-ctl -R "'Bridge' [0/0->2/0[1], 1/0->2/0[1]]"
says 'Argument list too long' media-ctl -R "'Bridge' [$(seq -s, -f '0/0->2/%g[1]' 0 8)]"
pad Bridge 2/1 $b
media-ctl -R "'Bridge' [0/0->2/1[1], 1/0->2/0[0]]"
says '0/0 -> 2/1 [ACTIVE] 1/0 -> 2/0 [INACTIVE]' media-ctl -p -e Bridge
pad Bridge 2/1 /640x480
says 'Invalid argument' on Bridge --get-subdev-fmt pad=2,stream=0

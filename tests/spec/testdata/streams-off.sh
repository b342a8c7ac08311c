# vsubdevd -p ./stock.yaml
says 'Capabilities : 0x00000000' on Bridge -D
says '(3 pads, 3 links, 0 routes)' media-ctl -p -e Bridge
configure Bridge 0 fmt:SRGGB8_1X8/1280x720
pad Bridge 2 fmt:SRGGB8_1X8/1280x720

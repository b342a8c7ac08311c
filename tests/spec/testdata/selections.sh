# vsubdevd -p selections
choose() { on "$1" --set-subdev-selection "pad=$2,target=$3,left=$4,top=$5,width=$6,height=$7${8:+,flags=$8}"; }

# Figure 4.5: the sink crop gives the source format its size.
configure Crop 0 fmt:UYVY8_1X16/1920x1080
pad Crop 0 'crop.bounds:(0,0)/1920x1080' 'crop:(0,0)/1920x1080'
configure Crop 0 'crop:(100,50)/640x480'
pad Crop 1 fmt:UYVY8_1X16/640x480
on Crop --set-subdev-fmt pad=1,width=32,height=32
pad Crop 0 /1920x1080 'crop:(100,50)/640x480'
pad Crop 1 /640x480
pad 'Crop Sensor' 0 /1280x720
says 'Invalid argument' choose Crop 0 compose 0 0 64 64
says 'Invalid argument' choose Crop 1 crop 0 0 64 64
says 'Invalid argument' choose Crop 0 crop_bounds 0 0 64 64

# The closest rectangle, and the flags.
choose Crop 0 crop 1900 1000 641 481 le
pad Crop 0 'crop:(1280,600)/640x480'
choose Crop 0 crop 0 0 641 481 ge
pad Crop 0 'crop:(0,0)/642x482'
choose Crop 0 crop 10 20 100 100 keep-config
pad Crop 0 'crop:(10,20)/642x482'
pad Crop 1 /642x482

# Figure 4.6: crop, scale, and a crop for each source pad.
configure Splitter 0 'fmt:UYVY8_1X16/1920x1080 crop:(160,90)/1600x900'
pad Splitter 0 'compose:(0,0)/1600x900'
configure Splitter 0 'compose:(40,40)/800x450'
pad Splitter 0 'compose:(0,0)/800x450'
configure Splitter 1 'crop:(0,0)/320x240'
configure Splitter 2 'crop:(700,400)/400x200'
pad Splitter 1 /320x240 'crop.bounds:(0,0)/800x450' 'crop:(0,0)/320x240'
pad Splitter 2 /400x200 'crop:(400,250)/400x200'
choose Splitter 0 crop 0 0 1000 1000 keep-config
pad Splitter 0 'crop:(0,0)/1000x1000' 'compose:(0,0)/800x450'
pad Splitter 2 'crop:(400,250)/400x200'
choose Splitter 0 crop 0 0 1000 1000
pad Splitter 2 fmt:UYVY8_1X16/1000x1000 'crop:(0,0)/1000x1000'

# Figure 4.7: two pictures composed within the bounds, and two crops of those.
configure Composer 0 'fmt:UYVY8_1X16/1280x720 crop:(0,0)/1000x600 compose:(20,30)/500x300'
configure Composer 1 'fmt:UYVY8_1X16/640x480 crop:(0,0)/320x240 compose:(1800,900)/960x720'
pad Composer 0 'compose.bounds:(0,0)/1920x1080' 'compose:(20,30)/500x300'
pad Composer 1 'compose:(960,360)/960x720'
configure Composer 2 'crop:(0,0)/1280x720'
configure Composer 3 'crop:(960,540)/960x540'
pad Composer 2 fmt:UYVY8_1X16/1280x720 'crop.bounds:(0,0)/1920x1080'
pad Composer 3 fmt:UYVY8_1X16/960x540 'crop:(960,540)/960x540'
says 'Width 320, Height 240' on Composer --get-subdev-selection pad=1,target=compose_default

# vsubdevd -p scaler-pipeline -p mux -p hdmi --read-only
denied='Operation not permitted'
says 'Read-Only Sub-Device' on Scaler -D
says "$denied" on Scaler --set-subdev-fmt pad=0,width=320,height=240
says "$denied" on Scaler --set-subdev-selection pad=0,target=crop,width=320,height=240
says '320/240' on Scaler --try-subdev-fmt pad=0,width=320,height=240 --verbose
pad Scaler 0 /640x480
on Sensor -c exposure=77
says 'exposure: 77' on Sensor -C exposure

says "$denied" v4l2-ctl -d "$(media-ctl -d /dev/media1 -e Bridge)" --set-routing '1/0->2/0[1]'
says "$denied" v4l2-ctl -d "$(media-ctl -d /dev/media2 -e 'HDMI Bridge')" --set-dv-bt-timings index=0

# vsubdevd -p shapes.yaml
# Analogue standards.
pad Decoder 1 'fmt:UYVY8_1X16/720x576 field:interlaced'
on Decoder --set-standard ntsc
pad Decoder 1 /720x480
says 'NTSC-M' on Decoder --get-standard
says 'PAL-B' on Decoder --get-detected-standard
says 'Name : SECAM-Lc' on Decoder --list-standards

# Frame intervals belong to a mode.
says '(30.000 fps) Interval: 0.067s (15.000 fps) Interval: 0.017s (60.000 fps)' \
	on 'Timed sensor' --list-subdev-frameintervals width=1296,height=972,code=0x300a
configure 'Timed sensor' 0 fmt:SGRBG10_1X10/1296x972@1/50
pad 'Timed sensor' 0 1296x972@1/60
configure 'Timed sensor' 0 fmt:SGRBG10_1X10/320x240
pad 'Timed sensor' 0 320x240@1/90
says 'pixel_rate: 50000000' on 'Timed sensor' -C pixel_rate

# A control of each type.
all='Every control'
on "$all" -c stepped=6,wide=-4000000000000,switch=0,choice=3,numbers=2,bits=0xffffffff,label=abc,table=2000,press=1,secret=3
says 'stepped: 5' on "$all" -C stepped
says 'wide: -4000000000000' on "$all" -C wide
says 'choice: 3 (Four)' on "$all" -C choice
says 'numbers: 2 (400' on "$all" -C numbers
says "label: 'abc'" on "$all" -C label
says 'bits: -2147479807' on "$all" -C bits
on "$all" --subset table,1,1,1,2 -c table=5
says 'table[0]: 1000, 1000, 1000 table[1]: 1000, 5, 5' on "$all" -C table
says 'unit_cell_size: 1120x1120' on "$all" -C unit_cell_size
says 'Invalid argument' on "$all" -c choice=1
says 'Numerical result out of range' on "$all" -c label=a
says 'Permission denied' on "$all" -c temperature=0
says 'Permission denied' on "$all" -C secret

says 'value=100 flags=inactive' on "$all" -l
on "$all" -c auto_exposure=1
says 'value=100 focus_absolute' on "$all" -l

node=$(media-ctl -e "$all")
says 'Failed: 0, Warnings: 0' v4l2-compliance -u "$node"

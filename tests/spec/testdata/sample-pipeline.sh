# vsubdevd -p scaler-pipeline
# The table "Sample Pipeline Configuration", row by row.
default=SGRBG8_1X8/640x480
row() {
	pad Sensor 0 fmt:SGRBG8_1X8/2048x1536
	pad Frontend 0 "fmt:$1"
	pad Frontend 1 "fmt:$2"
	pad Scaler 0 "fmt:$3" "compose:(0,0)/$4"
	pad Scaler 1 "fmt:$5"
}
row $default SGRBG8_1X8/638x478 $default 640x480 $default

configure Frontend 0 fmt:SGRBG8_1X8/2048x1536
row SGRBG8_1X8/2048x1536 SGRBG8_1X8/2046x1534 $default 640x480 $default

configure Scaler 0 fmt:SGRBG8_1X8/2046x1534
row SGRBG8_1X8/2048x1536 SGRBG8_1X8/2046x1534 SGRBG8_1X8/2046x1534 2046x1534 SGRBG8_1X8/2046x1534

configure Scaler 0 'compose:(0,0)/1280x960'
row SGRBG8_1X8/2048x1536 SGRBG8_1X8/2046x1534 SGRBG8_1X8/2046x1534 1280x960 SGRBG8_1X8/1280x960

# The earlier edition scales through the source format. A sink format resets the scale.
configure Scaler 0 fmt:SGRBG8_1X8/2046x1534
pad Scaler 1 /2046x1534
on Scaler --set-subdev-fmt pad=1,width=1280,height=960
row SGRBG8_1X8/2048x1536 SGRBG8_1X8/2046x1534 SGRBG8_1X8/2046x1534 2046x1534 SGRBG8_1X8/1280x960

# A TRY format is adjusted like an active one, and stays in its file.
says '4096/16' on Scaler --try-subdev-fmt pad=0,width=9999,height=1 --verbose
pad Scaler 0 /2046x1534

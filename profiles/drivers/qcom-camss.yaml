# The strides are those of the SDM845 and its successors.
version: 1
names: qcom-camss
signs: msm_*
rules:
  - role: capture
    keys:
      multiplanar: true
      size: {max: 8191x8191}
      stride_align: 16
      formats: [
        UYVY, VYUY, YUYV, YVYU, SBGGR8, SGBRG8, SGRBG8, SRGGB8,
        SBGGR10P, SGBRG10P, SGRBG10P, SRGGB10P, SBGGR10,
        SBGGR12P, SGBRG12P, SGRBG12P, SRGGB12P, SBGGR14P, SGBRG14P, SGRBG14P, SRGGB14P,
        GREY, Y10, Y10P,
        NV12, NV21, NV16, NV61] # these on the pixel line

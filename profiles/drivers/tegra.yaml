# The video input of NVIDIA's Jetson kernels, which is set up through its nodes.
version: 1
names: [tegra-camrtc-ca, tegra*]
signs: vi-output*
rules:
  - {name: vi-output*, keys: {driver: tegra-video, inherit_controls: true, stride_align: 64}}

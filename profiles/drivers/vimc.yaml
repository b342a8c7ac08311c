version: 1
names: vimc
board: vimc
device: {sysfs_name: vimc.0, firmware: false}

version: 1
device: {model: Camera SN80417, serial: SN80417}
entities:
  - name: Sensor
    kind: sensor
    size: {min: 16x16, max: 1024x1024}
    controls:
      brightness: {max: 255}
      Table: {id: 0x981901, type: u8, max: 255, dims: [2, 3], value: [9, 8, 7, 6, 5, 4]}
      Label: {id: 0x981902, type: string, max: 15, value: rear}
      Serial Number: {id: 0x981903, type: string, max: 15, value: A77120, flags: read-only}
      Ticks: {id: 0x981904, type: int64, min: -5, max: 0x100000000, value: 0x100000000}
      unit_cell_size: {default: 1120x1120}
      power_line_frequency: {skip: [1], max: 2, default: 2}
      gain_automatic: {default: true, auto: {controls: gain}}
      gain: {max: 99}
  - {name: Capture, kind: capture}
links:
  - {from: Sensor, to: Capture}

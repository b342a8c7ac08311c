version: 1
entities:
  - {name: Flash, kind: flash}

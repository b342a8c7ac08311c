version: 1
names: ipu3-imgu
signs: ipu3-imgu ?
board: ipu3-imgu

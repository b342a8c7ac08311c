version: 1
names: pispbe
signs: pispbe-*
board: pispbe

# Two overlapping views of one scene, and the same as layers that know their place.
scene land 800 120 3 | pyr-collapse -o left.jpg
scene land 300 120 3 600 20 | pyr-collapse -o right.jpg
pyr-mosaic --place 0,0 left.jpg -o layer0.tif
pyr-mosaic --place 600,20 right.jpg -o layer1.tif

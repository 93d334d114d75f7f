# Inputs for the examples in pyr-stitch(1) and pyr(7).
mkdir holiday scans
for yaw in 0 25 50; do
    viewpoint yaw=$yaw | pyr-collapse -o holiday/$yaw.jpg
done
cp a.png b.png scans
mkdir panoramas
cp -r holiday panoramas/bay
cp -r holiday trip
mkdir slide
for i in 0 1 2 3 4 5; do
    viewpoint wall=1 x=$((i % 3 * 8))e-1 y=$((6 * (i / 3)))e-1 >slide/$i.ppm
done

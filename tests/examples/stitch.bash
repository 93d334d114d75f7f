# Inputs for the examples in pyr-stitch(1) and pyr(7).
mkdir holiday scans
for yaw in 0 25 50; do
    viewpoint yaw=$yaw | pyr-collapse -o holiday/$yaw.jpg
done
cp a.png b.png scans
mkdir panoramas
cp -r holiday panoramas/bay

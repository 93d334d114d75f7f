# One bracket, and a card that holds it. `shoot` has a folder for each bracket.
mkdir -p shoot/{hall,porch}
for folder in bracket brackets card shoot/hall shoot/porch; do
    mkdir -p "$folder"
    cp dark.jpg normal.jpg bright.jpg "$folder"
done
# Four pages, as of a microscope's two channels at two depths.
for _ in 0 1 2 3; do pyr-collapse photo.jpg; done | pyr-collapse -o cells.tif

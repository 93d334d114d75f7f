# One bracket, and a folder of them for --group. `shoot` has a folder for each bracket.
mkdir -p shoot/{hall,porch}
for folder in bracket brackets shoot/hall shoot/porch; do
    mkdir -p "$folder"
    cp dark.jpg normal.jpg bright.jpg "$folder"
done

# One bracket, and a card that holds it. `shoot` has a folder for each bracket.
mkdir -p shoot/{hall,porch}
for folder in bracket brackets card shoot/hall shoot/porch; do
    mkdir -p "$folder"
    cp dark.jpg normal.jpg bright.jpg "$folder"
done

# Seeds: bytes to compress.
scene land 30 20 >land.pnm
scene disc 60 60 >disc.pnm

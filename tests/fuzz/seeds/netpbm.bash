# Seeds: each kind of Netpbm file.
printf 'P1\n# a comment\n3 2\n101\n010\n' >p1
printf 'P2\r\n2 1\r\n15\r\n3 15\r\n' >p2
printf 'P3 1 1 1000 1 2 3' >p3
printf 'P4\n9 1\n\x55\x80' >p4
printf 'P5\n# pyr-icc AAECAw==\n# pyr-exif SUkqAAgAAAA=\n# pyr-chunks AAAAAXNSR0IA\n2 1\n255\nab' >p5
scene land 3 2 >p6
scene noise 3 2 1 4 65535 >p7
scene land 2 2 | pyr-collapse -d float >float.pam

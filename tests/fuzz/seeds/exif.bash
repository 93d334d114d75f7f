# Seeds: EXIF in both byte orders.
printf 'II*\0\x08\0\0\0\x02\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\x69\x87\x04\0\x01\0\0\0\x26\0\0\0\0\0\0\0' >little
printf '\x01\0\x27\x88\x03\0\x01\0\0\0\x64\0\0\0\0\0\0\0' >>little
printf 'MM\0*\0\0\0\x08\0\x02\x01\x0f\0\x02\0\0\0\x06\0\0\0\x26\x01\x12\0\x03\0\0\0\x01\0\x03\0\0\0\0\0\0maker\0' >big
{ printf 'MM\0*\0\0\0\x08\0\x01\x87\x69\0\x04\0\0\0\x01\0\0\0\x1a\0\0\0\0\0\x01\x92\x7c\0\x07\0\0\x0b\0\0\0\0\x2c\0\0\0\0' &&
    printf '\xff\xd8\xff\xdb\0\x02\xff\xda..\xff\xd9' && printf 'ABCDE%.0s' {1..600}; } >note
